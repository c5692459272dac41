/** What a script does as itself. `bf`, `bot` and `levelgen` all have these. */
import { arg } from "../../sandbox/index.js";
import type { Drawing } from "../replay.js";
import type { Vector } from "../space/geometry.js";
import { currentCaller } from "./caller.js";
import { eventArg } from "./constants.js";
import { amountArg, method, textArg } from "./declare.js";
import { placeArg } from "./point.js";

const LONGEST_LABEL = 80;

const colourArg = arg.optional(
  arg.custom("integer", (value) => (typeof value === "number" && value === (value & 0xffffff) ? value : undefined)),
);

const rounded = ({ x, y }: Vector): Vector => ({ x: Math.round(x), y: Math.round(y) });

const draw = (drawing: Drawing): void => currentCaller().draw(drawing);

const SHOWN = "for this tick, in a colour such as 0xff8800. Only the script's author sees it.";

export const scriptMethods = {
  subscribe: method("(event)", "Has the global `onX` called for `Event.X`.", [eventArg], (_, event) =>
    currentCaller().subscribe(event),
  ),
  unsubscribe: method("(event)", "Stops hearing an event.", [eventArg], (_, event) =>
    currentCaller().unsubscribe(event),
  ),
  sendData: method(
    "()",
    "Sends a copy of its arguments to other scripts' `onDataReceived`.",
    [arg.rest(arg.any)],
    (_, data) => currentCaller().sendData(data),
  ),
  drawLine: method(
    "(from, to, colour)",
    `Draws a line ${SHOWN}`,
    [placeArg, placeArg, colourArg],
    (_, from, to, colour) => draw({ at: rounded(from), to: rounded(to), colour }),
  ),
  drawCircle: method(
    "(centre, radius, colour)",
    `Draws a circle ${SHOWN}`,
    [placeArg, amountArg(), colourArg],
    (_, centre, radius, colour) => draw({ at: rounded(centre), radius: Math.round(radius), colour }),
  ),
  drawLabel: method(
    "(at, text, colour)",
    `Writes a label ${SHOWN}`,
    [placeArg, textArg, colourArg],
    (_, at, text, colour) => draw({ at: rounded(at), text: [...text.slice(0, LONGEST_LABEL)].join(""), colour }),
  ),
};
