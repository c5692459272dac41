import { continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { index } from "../../runtime/operations.js";
import { first, SUSPEND, type Value } from "../../runtime/values.js";
import { mustPause, spend } from "../../runtime/vm.js";
import { checkString, optInteger, optString } from "../check.js";
import { append, finish, newOutput, type Output } from "../output.js";
import { withLength } from "./transfer.js";

interface Joining {
  readonly list: Value;
  readonly separator: string;
  readonly output: Output;
  position: number;
  readonly last: number;
  /** Whether the step is being resumed with the element at `position`. */
  reading: boolean;
}

const joinStep: Step<Joining> = step("table.concat", (state, result) => {
  const { list, separator, output, last } = state;
  for (; state.position <= last; state.position++) {
    if (!state.reading && mustPause()) return pause(joinStep, state);
    const element = state.reading ? first(result) : index(list, state.position);
    state.reading = element === SUSPEND;
    if (element === SUSPEND) return continueIn(joinStep, state);
    spend(8);
    append(output, checkString(element));
    if (state.position === last) break;
    if (separator !== "") append(output, separator);
  }
  return finish(output);
});

export const concat = withLength<{ list: Value; separator: Value; from: Value; to: Value }>(
  "table.concatLength",
  ({ list, separator, from, to }, length) => {
    const state = {
      list,
      separator: optString(separator, ""),
      output: newOutput(),
      position: optInteger(from, 1),
      last: optInteger(to, length),
      reading: false,
    };
    return joinStep.run(state, undefined);
  },
);
