import type { Engine } from "../runtime/universe.js";
import { Box, LuaClosure } from "./closure.js";
import { primeMeanwhile } from "./primer.js";
import { routineOf } from "./routine.js";

/** It keeps no state, so every machine uses this one. */
export const jitEngine: Engine = {
  name: "jit",
  warmUp: () => primeMeanwhile(),
  instantiate(prototype, environment) {
    // Once V8 has optimised `map`, it makes another kind of array, and every read of an upvalue would test for both.
    const upvalues: Box[] = [];
    for (const index of prototype.upvalues.keys()) upvalues.push(new Box(index === 0 ? environment : undefined));
    return new LuaClosure(routineOf(prototype), upvalues.slice());
  },
};
