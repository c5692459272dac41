import { caller } from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import type { Ship } from "../game/ship.js";
import type { Thing } from "../game/thing.js";
import type { Drawing } from "../replay.js";
import type { EventName } from "../rules.js";

/** Who hears a chat message. */
export type Audience = "all" | { readonly team: number } | { readonly name: string };

/** What the Lua API needs of the script that calls it. */
export interface Caller {
  readonly game: Game;
  /** A level generator has none. */
  readonly ship: Ship | undefined;
  /** Raises unless it may change the game itself, and not only fly its ship. */
  checkMayChange(): void;
  /** Takes note that a thing which it made now has so many points. Raises if scripts have made too much. */
  count(thing: Thing, points: number): void;
  addRobot(ship: Ship): void;
  /** A length of 0 is the longest that the match allows. */
  setTimeLeft(milliseconds: number): void;
  log(text: string): void;
  say(text: string, audience: Audience): void;
  announce(text: string): void;
  draw(drawing: Drawing): void;
  sendData(data: readonly unknown[]): void;
  subscribe(event: EventName): void;
  unsubscribe(event: EventName): void;
}

/**
 * The script that is running. Every script sees the same handles, so the right to steer a ship or to speak for a
 * player comes from this and never from holding a handle.
 */
export const currentCaller = (): Caller => caller<Caller>().context;
