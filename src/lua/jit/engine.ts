import type { Engine } from "../runtime/universe.js";
import { Box, LuaClosure } from "./closure.js";
import { primeMeanwhile } from "./primer.js";
import { routineOf } from "./routine.js";

/** It keeps no state, so every machine uses this one. */
export const jitEngine: Engine = {
  name: "jit",
  warmUp: () => primeMeanwhile(),
  instantiate(prototype, environment) {
    const boxes = prototype.upvalues.map((_, index) => new Box(index === 0 ? environment : undefined));
    return LuaClosure.of(routineOf(prototype), boxes);
  },
};
