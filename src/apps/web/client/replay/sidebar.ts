/** The scores and the log, as they stood at one moment of a replay. */

import { clock, SPEECH } from "../../../../arena/captions.js";
import type { LogLine, Picture, Replay, ShipPicture } from "../../../../arena/replay.js";
import { box, cssColour, element, fill, span } from "../ui/dom.js";
import { countUntil } from "./motion.js";

const SHOWN_LINES = 200;

export const timeShown = (milliseconds: number): string => clock(Math.floor(milliseconds / 1000));

export function coloured(node: HTMLElement, colour: number): HTMLElement {
  node.style.color = cssColour(colour);
  return node;
}

function botRow(name: string, colour: number, onclick: () => void) {
  const [score, fuel] = [span("replay-score"), span("replay-fuel")];
  const [hull, charge] = [0x6fdc8c, 0x5eb1ff].map((tint) => coloured(span("replay-gauge"), tint));
  const properties = { className: "replay-bot", title: "Follow this bot, and show only its log", onclick };
  const row = element("button", properties, coloured(span("replay-name", name), colour), score, hull, charge, fuel);
  const show = ([state, , , , health, energy, points, used]: ShipPicture, isFollowed: boolean): void => {
    row.ariaPressed = String(isFollowed);
    score.textContent = String(points);
    fuel.textContent = state === "removed" ? "removed" : `${used} fuel`;
    hull.style.setProperty("--level", `${health}%`);
    charge.style.setProperty("--level", `${energy}%`);
  };
  return { row, show };
}

export class Sidebar {
  readonly element: HTMLElement;
  followed: number | undefined;
  private readonly rows: ReturnType<typeof botRow>[];
  private readonly log = box("replay-log");
  private lines: readonly LogLine[];
  private shownCount = -1;

  constructor(
    private readonly replay: Replay,
    onFollow: () => void,
  ) {
    this.lines = replay.log;
    this.rows = replay.scenery.bots.map(({ name, colour }, index) =>
      botRow(name, colour, () => {
        this.followed = this.followed === index ? undefined : index;
        this.lines = replay.log.filter(({ bot }) => this.followed === undefined || bot === index);
        this.shownCount = -1;
        onFollow();
      }),
    );
    this.element = box("replay-side", box("replay-bots", ...this.rows.map(({ row }) => row)), this.log);
  }

  show({ ships }: Picture, time: number): void {
    for (const [index, { row, show }] of this.rows.entries()) {
      row.hidden = index >= ships.length;
      if (!row.hidden) show(ships[index], index === this.followed);
    }
    const count = countUntil(this.lines, time);
    if (count === this.shownCount) return;
    this.shownCount = count;
    fill(this.log, ...this.lines.slice(Math.max(0, count - SHOWN_LINES), count).map((line) => this.lineOf(line)));
    this.log.scrollTop = this.log.scrollHeight;
  }

  private lineOf({ time, bot, kind, text }: LogLine): HTMLElement {
    const author = bot === undefined ? undefined : this.replay.scenery.bots[bot];
    return box(
      kind === "error" ? "replay-error" : "",
      span("replay-muted", `${timeShown(time)} `),
      author && coloured(span("", `${author.name}${SPEECH[kind] ?? ""}: `), author.colour),
      text,
    );
  }
}
