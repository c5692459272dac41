/** Short ways to declare the API's functions together with what `moonrack types` says of them. */
import { arg, type FunctionDocs, luaFunction, luaMethod, type Param, spendFuel } from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import { currentCaller } from "./caller.js";
import { teamWithCode } from "./constants.js";

type Params = readonly Param<unknown>[];
type Checked<Of extends Params> = { [Index in keyof Of]: Of[Index] extends Param<infer Type> ? Type : never };

const FUEL_PER_CHANGE = 100;

/** A signature is such as `(from, to): boolean`. */
function docsOf(signature: string, doc: string): FunctionDocs {
  const [, params, returns = "nil"] = /^\((.*)\)(?:: (.+))?$/.exec(signature) as string[];
  return { doc, params: params.split(", "), returns };
}

export const declared = <const Of extends Params>(
  signature: string,
  doc: string,
  params: Of,
  body: (...args: Checked<Of>) => unknown,
) => luaFunction(params, body, docsOf(signature, doc));

export const method = <Target, const Of extends Params>(
  signature: string,
  doc: string,
  params: Of,
  body: (target: Target, ...args: Checked<Of>) => unknown,
) => luaMethod(params, body, docsOf(signature, doc));

export const getter = <Target>(returns: string, doc: string, body: (target: Target) => unknown) =>
  luaMethod([], body, { doc, returns });

/** Does work among the walls, and charges the script for as much as it took. */
export function metered<Answer>({ terrain: { obstacles } }: Game, work: () => Answer): Answer {
  const before = obstacles.work;
  const answer = work();
  spendFuel(obstacles.work - before);
  return answer;
}

/** Does something to the game that flying a ship could not, if the script may. */
export function changing<Answer>(work: () => Answer): Answer {
  const caller = currentCaller();
  caller.checkMayChange();
  spendFuel(FUEL_PER_CHANGE);
  return metered(caller.game, work);
}

/** A method that changes the game, and returns nothing. */
export const change = <Target, const Of extends Params>(
  signature: string,
  doc: string,
  params: Of,
  body: (target: Target, ...args: Checked<Of>) => unknown,
) => method(signature, doc, params, (target: Target, ...args) => void changing(() => body(target, ...args)));

/** A `change` that sets one field. */
export const setter = <Target, Key extends keyof Target & string>(key: Key, doc: string, param: Param<Target[Key]>) =>
  change("(value)", doc, [param], (target: Target, value) => {
    target[key] = value;
  });

/** As in Lua's own library, a number will do for a string. */
export const textArg = arg.custom("string", (value) =>
  typeof value === "string" || typeof value === "number" ? String(value) : undefined,
);

/** A number from 0 up, multiplied by `scale`. */
export const amountArg = (scale = 1): Param<number> =>
  arg.custom("number", (value) =>
    typeof value === "number" && value >= 0 && value < Infinity ? value * scale : undefined,
  );

export const teamArg = arg.custom("integer", teamWithCode);
