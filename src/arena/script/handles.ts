/** The handles by which scripts hold the things, the players and the teams of a game. */
import { arg, Handle, type LuaClass, LuaError } from "../../sandbox/index.js";
import { Team } from "../game/scoreboard.js";
import { Player } from "../game/ship.js";
import { Thing } from "../game/thing.js";
import type { Kind } from "../rules.js";

export type Subject = Thing | Player | Team;

/** `classes/index.ts` fills it, since the classes' methods themselves answer with handles. */
export const CLASSES = {} as Record<Kind | "PlayerInfo" | "TeamInfo", LuaClass<Subject>>;

export const isSubject = (value: unknown): value is Subject =>
  value instanceof Thing || value instanceof Player || value instanceof Team;

export const handleOf = (subject: Subject): Handle =>
  CLASSES[subject instanceof Thing ? subject.kind : subject instanceof Player ? "PlayerInfo" : "TeamInfo"].wrap(
    subject,
  );

export const handleOrNil = (subject: Subject | undefined): Handle | null => (subject ? handleOf(subject) : null);

export const handlesOf = (subjects: readonly Subject[]): Handle[] => subjects.map(handleOf);

export function asThing(value: unknown): Thing | undefined {
  if (!(value instanceof Handle && value.target instanceof Thing)) return undefined;
  if (!value.isValid) throw new LuaError(`attempt to use a ${value.target.kind} that was removed`);
  return value.target;
}

export const thingArg = arg.custom("Object", asThing);
