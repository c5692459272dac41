/** A script that flies a ship. */
import { LuaError } from "../sandbox/index.js";
import type { Ship } from "./game/ship.js";
import type { Match } from "./match.js";
import type { LogLine } from "./replay.js";
import type { EventName } from "./rules.js";
import { handleOf } from "./script/handles.js";
import { Script, type ScriptFile } from "./script/script.js";

const LONGEST_NAME = 32;

export interface Entrant extends ScriptFile {
  /** By default bots join the teams in turn. */
  readonly team?: number;
  /** A name that overrides the one that the script chooses. */
  readonly name?: string;
  /** Whether the level brought it, so that it may do all that the level's generator may. */
  readonly isTheLevels?: boolean;
}

export class Bot extends Script {
  private hasChangedTheGame = false;

  constructor(
    match: Match,
    private readonly entrant: Entrant,
    readonly ship: Ship,
    private readonly index: number,
    seed: number,
  ) {
    super(match, entrant, seed);
    ship.player.script = entrant.file;
    this.takeName("");
  }

  /** Puts its ship in the game. */
  join(): void {
    this.tellOthers("PlayerJoined", [this.ship.player]);
    this.game.add(this.ship);
  }

  /** Takes its ship out of the game, if no script has already. */
  leave(): void {
    this.close();
    this.game.remove(this.ship);
    this.tellOthers("PlayerLeft", [this.ship.player]);
  }

  /** A bot that was removed comes back. */
  override start(source?: Uint8Array): void {
    if (this.ship.status !== "added") this.join();
    super.start(source);
    this.hear("ShipSpawned", [this.ship]);
  }

  checkMayChange(): void {
    if (this.entrant.isTheLevels || this.hasChangedTheGame) return;
    if (this.match.rules.isFair) {
      throw new LuaError("in a fair match a bot can only fly its ship, and this would change the game itself");
    }
    this.hasChangedTheGame = true;
    this.record("log", "changes the game itself, which tournaments, the ladder and --fair do not allow");
  }

  protected get firstEvents(): readonly EventName[] {
    return ["Tick"];
  }

  protected get ownGlobals(): Readonly<Record<string, unknown>> {
    return { bot: handleOf(this.ship) };
  }

  /** A handler that is misspelt or local raises no error, so the author would only see a ship that sits still. */
  protected override began(name: string, timers: number): void {
    this.takeName(name);
    const hearsEvents = [...this.subscriptions].some((event) => event !== "Tick");
    if (timers > 0 || hearsEvents || ["onTick", "getMove"].some((handler) => this.running?.box.has(handler))) return;
    this.record("error", "will do nothing: it has no global function onTick, no timers and no events");
  }

  protected override fail(message: string, traceback?: string): void {
    super.fail(message, traceback);
    this.game.listener.announce(`${this.ship.player.name} has left the game`);
    this.leave();
  }

  protected record(kind: LogLine["kind"], text: string): void {
    this.match.record({ time: this.game.time, bot: this.index, kind, text });
  }

  /** A bot that names itself nothing is named for its file, and a name that is taken gets a number. */
  private takeName(chosen: string): void {
    const { file, name = chosen } = this.entrant;
    const tidy = (text: string): string =>
      [...text.replace(/[\p{Cc}\s]+/gu, " ").trim()].slice(0, LONGEST_NAME).join("");
    const stem = tidy(name) || tidy(file.replace(/\.\w+$/, "")) || "Bot";
    const taken = new Set(this.match.scripts.filter((other) => other !== this).map(({ ship }) => ship?.player.name));
    let unique = stem;
    for (let number = 2; taken.has(unique); number++) unique = `${stem} ${number}`;
    this.ship.player.name = unique;
  }
}
