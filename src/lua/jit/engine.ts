import type { Engine } from "../runtime/universe.js";
import { Box, LuaClosure } from "./closure.js";
import { routineOf } from "./routine.js";

/** It keeps no state, so every machine uses this one. */
export const jitEngine: Engine = {
  name: "jit",
  instantiate(prototype, environment) {
    const upvalues = prototype.upvalues.map((_, index) => new Box(index === 0 ? environment : undefined));
    return new LuaClosure(routineOf(prototype), upvalues);
  },
};
