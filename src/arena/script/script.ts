/** A sandbox in a match: what bots and level generators have in common. */
import { TokenBucket } from "../../base/meter.js";
import {
  type Outcome,
  Sandbox,
  type ScriptError,
  type ScriptFunction,
  spendFuel,
  values,
} from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import type { Ship } from "../game/ship.js";
import PRELUDE from "../lua/prelude.lua";
import type { Match } from "../match.js";
import type { Drawing, LogLine } from "../replay.js";
import { type EventName, TICK_MS } from "../rules.js";
import { GameClass } from "./bf.js";
import { SHARED_GLOBALS } from "./globals.js";
import { seal, unseal } from "./mail.js";
import { type Folder, Modules } from "./modules.js";

const FUEL_PER_LISTENER = 20;
/** Looking for a file may take the host to its disk. */
const FUEL_PER_FILE = 20_000;

export interface ScriptFile {
  /** Its name, as errors and `arg[0]` give it. */
  readonly file: string;
  /** In UTF-8. */
  readonly source: Uint8Array;
  readonly args?: readonly string[];
  /** Where `require` looks. */
  readonly folder?: Folder;
}

/** Who hears a chat message. */
type Audience = "all" | { readonly team: number } | { readonly name: string };

type Driver = Record<"begin" | "turn" | "swapTimers", ScriptFunction>;

/** The calls in the script's own files. */
function tracebackOf({ traceback }: ScriptError): string {
  const calls = traceback.split("\n").filter((line) => /^\s/.test(line) && !/^\s*(prelude:|\(\.\.\.tail)/.test(line));
  return calls.length > 0 ? `\nstack traceback:\n${calls.join("\n")}` : "";
}

export abstract class Script {
  /** A level generator has none. */
  abstract readonly ship: Ship | undefined;
  /** Why it was removed. */
  error: string | undefined;
  fuelUsed = 0;
  /** The fuel that its last turn took. */
  lastFuel = 0;
  /** What it drew in its last turn. */
  drawings: Drawing[] = [];

  protected running: { readonly box: Sandbox; readonly driver: Driver } | undefined;
  protected subscriptions = new Set<EventName>();
  private readonly logLines: TokenBucket;
  private modules: Modules | undefined;
  private inbox: (readonly [EventName, readonly unknown[]])[] = [];
  private messagesSent = 0;
  /** What its earlier sandboxes used. */
  private fuelBefore = 0;
  private stalledMs = 0;
  private hasLoggedTooMuch = false;
  private hasDrawnTooMuch = false;
  private isHaltedInTick = false;

  constructor(
    readonly match: Match,
    readonly script: ScriptFile,
    private readonly seed: number,
  ) {
    this.logLines = new TokenBucket(match.rules.limits.botLogLines);
  }

  get game(): Game {
    return this.match.game;
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** Runs its chunk and its `main`, as far as its fuel goes. */
  start(source = this.script.source): void {
    this.error = undefined;
    this.stalledMs = 0;
    this.subscriptions = new Set(this.firstEvents);
    const refusal = this.refusalOf(source);
    if (refusal) {
      this.fail(refusal);
      return;
    }
    const { box, driver } = this.open(source);
    this.judge(box.load(source, this.script.file));
    if (this.running) this.judge(box.call(driver.begin));
  }

  /** Swaps its code while it runs. If the new code does not load, the old goes on. */
  async reload(source: Uint8Array): Promise<void> {
    const refusal = this.refusalOf(source);
    if (refusal) return this.record("error", `was not reloaded: ${refusal}`);
    if (!this.running) return this.start(source);
    const { box, driver } = this.running;
    const { subscriptions } = this;
    box.cancel();
    box.call(driver.swapTimers, false);
    this.subscriptions = new Set(this.firstEvents);
    this.findModulesFor(source);
    const outcome = await box.reload(source, { name: this.script.file });
    if (outcome.status === "failed") {
      this.subscriptions = subscriptions;
      box.call(driver.swapTimers, true);
      return this.record("error", `was not reloaded: ${outcome.error.message}`);
    }
    this.record("log", "was reloaded");
    this.judge(box.call(driver.begin));
  }

  /** On the last turn of a match it only hears its events. */
  takeTurn(isLast = false): void {
    if (!this.running) return;
    const { box, driver } = this.running;
    const wantsTick = !isLast && this.subscriptions.has("Tick");
    const hasTimers = !isLast && this.ship?.isAlive !== false;
    if (this.stalledMs === 0 && this.drawings.length > 0) this.drawings = [];
    this.earnMessages();
    this.judge(box.tick(driver.turn, TICK_MS, this.inbox.length, hasTimers, wantsTick), true);
  }

  /** Goes on with a turn that a debugger has halted. */
  carryOn(): void {
    if (this.running) this.judge(this.running.box.parts.runner.advance(), this.isHaltedInTick);
  }

  hear(event: EventName, args: readonly unknown[]): void {
    if (!this.running || !this.subscriptions.has(event)) return;
    if (this.inbox.length < this.match.rules.limits.botEvents) this.inbox.push([event, args]);
    else this.log(`missed ${event}, because too many events were waiting (limit: botEvents)`);
  }

  /** Raises unless it may change the game itself, and not only fly its ship. */
  abstract checkMayChange(): void;

  addRobot(ship: Ship): void {
    spendFuel(FUEL_PER_FILE);
    this.match.addRobot(ship);
  }

  /** One script cannot flood the log: it earns a line each tick. */
  log(text: string, kind: LogLine["kind"] = "log"): void {
    if (this.logLines.level >= 1) {
      this.logLines.level--;
      this.record(kind, this.shorten(text));
    } else if (!this.hasLoggedTooMuch) {
      this.hasLoggedTooMuch = true;
      this.record("log", "logs too fast, so some of its lines are left out (limit: botLogLines)");
    }
  }

  say(text: string, audience: Audience): void {
    if (!this.maySend()) return;
    const isFor = ({ ship }: Script): boolean =>
      audience === "all" ||
      ("team" in audience ? !ship || ship.team === audience.team : ship?.player.name === audience.name);
    this.log(text, audience === "all" ? "chat" : "whisper");
    this.tellOthers("MsgReceived", [this.shorten(text), this.ship?.player, audience === "all"], isFor);
  }

  draw(drawing: Drawing): void {
    if (this.drawings.length < this.match.rules.limits.botDrawings) this.drawings.push(drawing);
    else if (!this.hasDrawnTooMuch) {
      this.hasDrawnTooMuch = true;
      this.log("draws too much in one tick, so some of it is left out (limit: botDrawings)");
    }
  }

  sendData(data: readonly unknown[]): void {
    if (this.maySend()) this.tellOthers("DataReceived", seal(data, this.match.rules.limits.botMessageSize));
  }

  subscribe(event: EventName): void {
    if (this.running?.box.has(`on${event}`)) this.subscriptions.add(event);
    else this.log(`cannot subscribe to ${event}: there is no function on${event}`, "error");
  }

  unsubscribe(event: EventName): void {
    this.subscriptions.delete(event);
  }

  close(): void {
    this.running?.box.close();
    this.running = undefined;
    this.inbox = [];
    this.drawings = [];
    this.lastFuel = 0;
  }

  /** The events that it hears without asking. */
  protected abstract get firstEvents(): readonly EventName[];

  protected abstract get ownGlobals(): Readonly<Record<string, unknown>>;

  protected abstract record(kind: LogLine["kind"], text: string): void;

  /** Its `main` has returned. */
  protected began(_name: string, _timers: number): void {}

  protected earnMessages(): void {
    this.logLines.add(1);
    this.messagesSent = 0;
  }

  protected judge(outcome: Outcome, isTick = false): void {
    if (!this.running) return;
    const { box } = this.running;
    this.isHaltedInTick = isTick;
    if (box.parts.runner.supervisor?.isHalted) return;
    const used = this.fuelBefore + box.fuelUsed;
    this.lastFuel = used - this.fuelUsed;
    this.fuelUsed = used;
    if (isTick) this.stalledMs = outcome.status === "paused" ? this.stalledMs + TICK_MS : 0;
    const { botStall } = this.match.rules.limits;
    if (outcome.status === "failed") {
      this.fail(outcome.error.message.replace("(limit: memory", "(limit: botMemory"), tracebackOf(outcome.error));
    } else if (this.stalledMs > botStall * 1000) {
      this.fail(`ran out of fuel on every tick for ${botStall} s; is it in an endless loop? (limit: botStall)`);
    }
  }

  protected fail(message: string, traceback = ""): void {
    this.error = this.shorten(message);
    this.record("error", `was removed: ${this.error}${traceback}`);
    this.close();
  }

  protected tellOthers(event: EventName, args: readonly unknown[], isFor?: (script: Script) => boolean): void {
    for (const other of this.match.scripts) if (other !== this && (!isFor || isFor(other))) other.hear(event, args);
  }

  protected refusalOf(source: Uint8Array): string | undefined {
    const { botSize } = this.match.rules.limits;
    return source.length > botSize ? `${this.script.file} is larger than ${botSize} bytes (limit: botSize)` : undefined;
  }

  /** The parts are joined, because a bare slice would keep the whole of a huge text alive. */
  private shorten(text: string): string {
    const { botMessageSize } = this.match.rules.limits;
    return text.length <= botMessageSize ? text : [text.slice(0, botMessageSize), "… (limit: botMessageSize)"].join("");
  }

  private findModulesFor(source: Uint8Array): void {
    this.modules = new Modules(this.script.folder, this.match.rules.limits.botSize - source.length);
  }

  private open(source: Uint8Array): NonNullable<Script["running"]> {
    const { game, rules } = this.match;
    const { file, args = [] } = this.script;
    const driver = {} as Driver;
    const modules = (): Modules => {
      spendFuel(FUEL_PER_FILE);
      return this.modules as Modules;
    };
    const arenaHost = {
      drive: (functions: Driver) => void Object.assign(driver, functions),
      began: (name: string, timers: number) => this.began(name, timers),
      hasFile: (path: unknown) => typeof path === "string" && modules().has(path),
      nextEvent: () => {
        const [event, eventArgs] = this.inbox.shift() ?? ["", []];
        return values(`on${event}`, ...eventArgs.map(unseal));
      },
    };
    this.findModulesFor(source);
    const box = new Sandbox({
      engine: rules.engine,
      seed: this.seed,
      context: this,
      globals: {
        ...SHARED_GLOBALS,
        ...this.ownGlobals,
        arenaHost,
        bf: GameClass.wrap(game),
        arg: new Map([file, ...args].entries()),
      },
      modules: (name) => modules().find(name),
      prelude: PRELUDE,
      mode: rules.strict ? "strict" : "normal",
      readOnlyLibraries: ["os"],
      fuel: rules.limits.botFuel,
      fuelBucket: Math.max(rules.limits.botFuel, rules.limits.botFuelBucket),
      fuelPer: "tick",
      limits: { memory: rules.limits.botMemory },
      onOutput: (line) => this.log(line),
    });
    this.running = { box, driver };
    rules.onSandbox?.(this, box);
    this.fuelBefore = this.fuelUsed - box.fuelUsed;
    return this.running;
  }

  private maySend(): boolean {
    spendFuel(this.match.scripts.length * FUEL_PER_LISTENER);
    const excess = ++this.messagesSent - this.match.rules.limits.botMessages;
    if (excess === 1) this.log("sends too many messages in one tick, so some are dropped (limit: botMessages)");
    return excess <= 0;
  }
}
