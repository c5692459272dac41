/** Plays a replay, with a scrubber. It is the same in a saved file and on a server's page. */
import "./player.css";
import { goalCaption } from "../../../../arena/captions.js";
import type { Replay } from "../../../../arena/replay.js";
import { box, cssColour, element, fill, span } from "../ui/dom.js";
import { countUntil, pictureAt, shownAt } from "./motion.js";
import { type Flash, Painter } from "./painter.js";
import { coloured, Sidebar, timeShown } from "./sidebar.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const FLASH_MS = 450;
const SKIP_MS = 5000;
const MOST_MARKS = 300;

function flashesAt({ pictures }: Replay, time: number): Flash[] {
  return pictures
    .slice(countUntil(pictures, time - FLASH_MS), countUntil(pictures, time))
    .flatMap((picture) => picture.blasts.map((blast): Flash => [...blast, (time - picture.time) / FLASH_MS]));
}

/** A mark above the scrubber wherever a side's score changed. */
function scoreMarks({ pictures, scenery }: Replay, end: number): HTMLElement[] {
  const sides = scenery.teams.length > 1 ? scenery.teams : scenery.bots;
  const scores = pictures.map(({ teamScores, ships }) =>
    sides === scenery.teams ? teamScores : ships.map((ship) => ship[6]),
  );
  const scorings = pictures.flatMap(({ time }, index) =>
    sides
      .filter((_, side) => Math.abs(scores[index][side] - scores[index - 1]?.[side]) > 0)
      .map(({ colour }) => ({ time, colour })),
  );
  return scorings.slice(0, MOST_MARKS).map(({ time, colour }) => {
    const mark = span("replay-mark");
    Object.assign(mark.style, { left: `calc(7px + (100% - 16px) * ${time / end})`, background: cssColour(colour) });
    return mark;
  });
}

/** It starts playing at once, and stops for good when it is taken off the page. */
export function replayPlayer(replay: Replay): HTMLElement {
  const { scenery, pictures, result } = replay;
  const end = pictures[pictures.length - 1].time;
  let [time, isPlaying, isStale] = [0, true, true];

  const seek = (to: number): void => {
    time = Math.max(0, Math.min(end, to));
    isPlaying &&= time < end;
    isStale = true;
  };
  const toggle = (): void => {
    isPlaying = !isPlaying;
    seek(time === end ? 0 : time);
  };

  const canvas = element("canvas", { role: "img", ariaLabel: "The match from above" });
  const painter = new Painter(canvas, scenery);
  const sidebar = new Sidebar(replay, () => seek(time));
  const [teams, goal, elapsed] = [span("replay-teams"), span("replay-muted"), span("replay-muted")];
  const verdict = box("replay-verdict", result.winner === null ? "A draw" : `${result.winner} wins`);
  const playButton = element("button", { onclick: toggle });
  const speed = element(
    "select",
    { ariaLabel: "Speed" },
    ...SPEEDS.map((rate) => new Option(`${rate}×`, String(rate), false, rate === 1)),
  );
  const scrubber = element("input", { type: "range", min: "0", max: String(end), ariaLabel: "Time" });
  scrubber.oninput = () => {
    isPlaying = false;
    seek(scrubber.valueAsNumber);
  };
  const root = box(
    "replay",
    box(
      "replay-head",
      span("replay-title", scenery.level || "Arena"),
      span("replay-muted", `${scenery.game} · seed ${replay.seed}`),
      teams,
      goal,
    ),
    box("replay-stage", canvas, verdict),
    box("replay-controls", playButton, box("replay-track", scrubber, ...scoreMarks(replay, end)), elapsed, speed),
    sidebar.element,
  );
  root.tabIndex = 0;
  root.onkeydown = (event) => {
    const skip = { ArrowLeft: -SKIP_MS, ArrowRight: SKIP_MS }[event.key];
    if (skip) seek(time + skip);
    else if (event.key === " " && !(event.target instanceof HTMLButtonElement)) toggle();
    else return;
    event.preventDefault();
  };
  new ResizeObserver(() => seek(time)).observe(canvas);

  const show = (): void => {
    const picture = pictureAt(pictures, time);
    const { followed } = sidebar;
    const sketches = shownAt(replay.sketches, time).filter(({ bot }) => followed === undefined || bot === followed);
    painter.paint(
      { picture, figures: shownAt(replay.figures, time), sketches, flashes: flashesAt(replay, time) },
      followed,
    );
    goal.textContent = goalCaption(scenery, picture);
    sidebar.show(picture, time);
    const scores = scenery.teams.map(({ name, colour }, index) =>
      coloured(span("", `${name} ${picture.teamScores[index]}`), colour),
    );
    fill(teams, ...(scores.length > 1 ? scores : []));
    scrubber.valueAsNumber = time;
    elapsed.textContent = `${timeShown(time)} / ${timeShown(end)}`;
    playButton.textContent = isPlaying ? "Pause" : "Play";
    verdict.hidden = time < end;
  };
  let lastFrame: number | undefined;
  const frame = (now: number): void => {
    if (!root.isConnected) return;
    if (lastFrame === undefined) root.focus({ preventScroll: true });
    // A hidden tab gets no frames, and should not have missed the match when it comes back.
    if (isPlaying) seek(time + Math.min(now - (lastFrame ?? now), 250) * Number(speed.value));
    if (isStale) show();
    [lastFrame, isStale] = [now, false];
    requestAnimationFrame(frame);
  };
  requestAnimationFrame(frame);
  return root;
}
