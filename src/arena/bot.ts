/** One script, and the ship that it flies. */

import type { BotLimits } from "../base/settings/bot.js";
import { type EngineName, type Outcome, Sandbox, type ScriptFunction, spendFuel, values } from "../sandbox/index.js";
import { Ship } from "./game/ship.js";
import type { World } from "./game/world.js";
import { LogAllowance, shorten } from "./journal.js";
import PRELUDE from "./lua/prelude.lua";
import type { LogLine } from "./replay.js";
import { type EventName, TICK_MS } from "./rules.js";
import { ENUMERATIONS, OLD_CONSTANTS } from "./script/constants.js";
import { Game } from "./script/game.js";
import { seal, unseal } from "./script/mail.js";
import { handleOf } from "./script/objects.js";
import { type Audience, beginTurn, type Pilot } from "./script/pilot.js";
import { oldPointConstructor, pointLibrary } from "./script/point.js";

const FUEL_PER_LISTENER = 20;
const LONGEST_NAME = 32;

export interface Entrant {
  /** The script's name, as errors and `arg[0]` give it. */
  readonly file: string;
  readonly source: Uint8Array;
  readonly args?: readonly string[];
  /** By default bots join the teams in turn. */
  readonly team?: number;
  /** A name that overrides the one that the script chooses. */
  readonly name?: string;
}

export interface Rules {
  readonly limits: BotLimits;
  readonly engine?: EngineName;
  readonly strict?: boolean;
}

/** What a bot needs of its match. */
export interface Venue {
  readonly world: World;
  readonly rules: Rules;
  readonly bots: readonly Bot[];
  record(line: LogLine): void;
}

type Driver = Record<"begin" | "turn" | "swapTimers", ScriptFunction>;

export class Bot implements Pilot {
  readonly ship: Ship;
  /** Why it was removed. */
  error: string | undefined;
  fuelUsed = 0;
  /** The fuel that its last turn took. */
  lastFuel = 0;

  private script: { readonly box: Sandbox; readonly driver: Driver } | undefined;
  private readonly allowance: LogAllowance;
  private subscriptions = new Set<EventName>();
  private inbox: (readonly [EventName, readonly unknown[]])[] = [];
  private messagesSent = 0;
  /** What earlier lives of its script used. */
  private fuelBefore = 0;
  private stalledMs = 0;

  constructor(
    private readonly venue: Venue,
    private readonly entrant: Entrant,
    private readonly index: number,
    team: number,
    private readonly seed: number,
  ) {
    this.ship = new Ship(venue.world, team);
    this.allowance = new LogAllowance(venue.rules.limits, (kind, text) => this.record(kind, text));
    this.takeName("");
  }

  /** Whether its last turn ran out of fuel. */
  get isStalled(): boolean {
    return this.stalledMs > 0;
  }

  /** Puts its ship in the game, and runs its chunk, `main` and `getName`. */
  async join(source = this.entrant.source): Promise<void> {
    const { ship, venue } = this;
    this.error = ship.removedAt = undefined;
    this.subscriptions = new Set(["Tick"]);
    this.stalledMs = 0;
    venue.world.add(ship);
    this.tellOthers("PlayerJoined", [ship.player]);
    ship.spawn();
    const refusal = this.refusalOf(source);
    if (refusal) return this.fail(refusal);

    const { box, driver } = this.openScript();
    beginTurn(this);
    const loaded = box.load(source, this.entrant.file);
    this.judge(loaded.status === "waiting" ? await box.settle() : loaded);
    if (this.script) this.judge(box.call(driver.begin));
    this.hear("ShipSpawned", [ship]);
  }

  /** Swaps its code. If the new code does not load, the old goes on; a bot that was removed comes back. */
  async reload(source: Uint8Array): Promise<void> {
    const refusal = this.refusalOf(source);
    if (refusal) return this.record("error", `was not reloaded: ${refusal}`);
    if (!this.script) return this.join(source);
    const { box, driver } = this.script;
    const { subscriptions } = this;
    beginTurn(this);
    box.cancel();
    box.call(driver.swapTimers, false);
    this.subscriptions = new Set(["Tick"]);
    const outcome = await box.reload(source, { name: this.entrant.file });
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
    if (!this.script) return;
    const { box, driver } = this.script;
    const { botStall } = this.venue.rules.limits;
    const wantsTick = !isLast && this.subscriptions.has("Tick");
    this.allowance.tick();
    this.messagesSent = 0;
    beginTurn(this);
    const outcome = box.tick(driver.turn, TICK_MS, this.inbox.length, this.ship.isAlive && !isLast, wantsTick);
    this.stalledMs = outcome.status === "paused" ? this.stalledMs + TICK_MS : 0;
    this.judge(outcome);
    if (this.script && this.stalledMs > botStall * 1000) {
      this.fail(`ran out of fuel on every tick for ${botStall} s; is it in an endless loop? (limit: botStall)`);
    }
  }

  hear(event: EventName, args: readonly unknown[]): void {
    if (!this.script || !this.subscriptions.has(event)) return;
    if (this.inbox.length < this.venue.rules.limits.botEvents) this.inbox.push([event, args]);
    else this.log(`missed ${event}, because too many events were waiting (limit: botEvents)`);
  }

  log(text: string): void {
    this.allowance.add("log", text);
  }

  say(text: string, audience: Audience): void {
    if (!this.maySend()) return;
    const { ship } = this;
    const isFor = ({ ship: other }: Bot): boolean =>
      audience === "all" || (audience === "team" ? other.team === ship.team : other.player.name === audience.name);
    this.allowance.add("chat", text);
    this.tellOthers("MsgReceived", [shorten(text, this.venue.rules.limits), ship.player, audience === "all"], isFor);
  }

  sendData(data: readonly unknown[]): void {
    if (this.maySend()) this.tellOthers("DataReceived", seal(data, this.venue.rules.limits.botMessageSize));
  }

  subscribe(event: EventName): void {
    if (this.script?.box.has(`on${event}`)) this.subscriptions.add(event);
    else this.allowance.add("error", `cannot subscribe to ${event}: there is no function on${event}`);
  }

  unsubscribe(event: EventName): void {
    this.subscriptions.delete(event);
  }

  close(): void {
    this.script?.box.close();
    this.script = undefined;
    this.inbox = [];
  }

  /** A handler that is misspelt or local raises no error, so the author would only see a ship that sits still. */
  private began(name: string, timers: number): void {
    this.takeName(name);
    const hearsEvents = [...this.subscriptions].some((event) => event !== "Tick");
    if (timers > 0 || hearsEvents || ["onTick", "getMove"].some((handler) => this.script?.box.has(handler))) return;
    this.record("error", "will do nothing: it has no global function onTick, no timers and no events");
  }

  private openScript(): NonNullable<Bot["script"]> {
    const { world, rules } = this.venue;
    const { file, args = [] } = this.entrant;
    const driver = {} as Driver;
    const arenaHost = {
      time: () => world.time,
      drive: (functions: Driver) => void Object.assign(driver, functions),
      began: (name: string, timers: number) => this.began(name, timers),
      nextEvent: () => {
        const [event, eventArgs] = this.inbox.shift() ?? ["", []];
        return values(`on${event}`, ...eventArgs.map(unseal));
      },
    };
    const box = new Sandbox({
      engine: rules.engine,
      seed: this.seed,
      globals: {
        ...ENUMERATIONS,
        ...OLD_CONSTANTS,
        arenaHost,
        bot: handleOf(this.ship),
        bf: Game.wrap(world),
        point: pointLibrary,
        Point: oldPointConstructor,
        arg: new Map([file, ...args].entries()),
      },
      prelude: PRELUDE,
      mode: rules.strict ? "strict" : "normal",
      readOnlyLibraries: ["os"],
      fuel: rules.limits.botFuel,
      fuelBucket: Math.max(rules.limits.botFuel, rules.limits.botFuelBucket),
      fuelPer: "tick",
      limits: { memory: rules.limits.botMemory },
      onOutput: (line) => this.log(line),
    });
    this.script = { box, driver };
    this.fuelBefore = this.fuelUsed - box.fuelUsed;
    return this.script;
  }

  private judge(outcome: Outcome): void {
    const used = this.fuelBefore + (this.script?.box.fuelUsed ?? 0);
    this.lastFuel = used - this.fuelUsed;
    this.fuelUsed = used;
    if (outcome.status === "failed") this.fail(outcome.error.message.replace("(limit: memory", "(limit: botMemory"));
  }

  private fail(message: string): void {
    const { ship } = this;
    this.error = shorten(message, this.venue.rules.limits);
    this.lastFuel = this.stalledMs = 0;
    this.record("error", `was removed: ${this.error}`);
    this.close();
    ship.die();
    ship.world.remove(ship);
    this.tellOthers("PlayerLeft", [ship.player]);
  }

  private refusalOf(source: Uint8Array): string | undefined {
    const { botSize } = this.venue.rules.limits;
    return source.length > botSize
      ? `${this.entrant.file} is larger than ${botSize} bytes (limit: botSize)`
      : undefined;
  }

  /** A bot that names itself nothing is named for its file, and a name that is taken gets a number. */
  private takeName(chosen: string): void {
    const { file, name = chosen } = this.entrant;
    const tidy = (text: string): string =>
      [...text.replace(/[\p{Cc}\s]+/gu, " ").trim()].slice(0, LONGEST_NAME).join("");
    const stem = tidy(name) || tidy(file.replace(/\.\w+$/, "")) || "Bot";
    const taken = new Set(this.venue.bots.filter((bot) => bot !== this).map(({ ship }) => ship.player.name));
    let unique = stem;
    for (let number = 2; taken.has(unique); number++) unique = `${stem} ${number}`;
    this.ship.player.name = unique;
  }

  private maySend(): boolean {
    spendFuel(this.venue.bots.length * FUEL_PER_LISTENER);
    const excess = ++this.messagesSent - this.venue.rules.limits.botMessages;
    if (excess === 1) this.log("sends too many messages in one tick, so some are dropped (limit: botMessages)");
    return excess <= 0;
  }

  private tellOthers(event: EventName, args: readonly unknown[], isFor?: (bot: Bot) => boolean): void {
    for (const bot of this.venue.bots) if (bot !== this && (!isFor || isFor(bot))) bot.hear(event, args);
  }

  private record(kind: LogLine["kind"], text: string): void {
    this.venue.record({ time: this.venue.world.time, bot: this.index, kind, text });
  }
}
