/** The page: its controls, its log and the game loop. */
import { SnapshotError } from "moonrack-sandbox";
import pirate from "../lua/pirate.lua";
import rookie from "../lua/rookie.lua";
import starter from "../lua/starter.lua";
import trader from "../lua/trader.lua";
import { Painter } from "./draw.js";
import { createEditor } from "./editor.js";
import { FUEL, Match } from "./match.js";
import { isOver, MATCH_TICKS, TICKS_PER_SECOND } from "./world.js";

const RIVALS = { Rookie: rookie, Trader: trader, Pirate: pirate };
const SEED = 2024;
const SCRIPT = "you.lua";
const SAVE_TICKS = 10 * TICKS_PER_SECOND;
const LOG_LINES = 100;

/** The most that a frame spends on ticks, so that a slow script makes the game slower, and never the page. */
const FRAME_MS = 12;
const INSTANT_FRAME_MS = 250;

const $ = (id) => document.getElementById(id);
const store = (name, value) => localStorage.setItem(`prospectors.${name}`, JSON.stringify(value));
const stored = (name) => JSON.parse(localStorage.getItem(`prospectors.${name}`));

const painter = new Painter($("field"));
const editor = createEditor($("editor"), stored("script") ?? starter, {
  onChange: (text) => store("script", text),
  onApply: apply,
});
const best = stored("best") ?? {};

let match;
let isPlaying = false;
/** The match as it was at every tenth second. */
let saves = [];
/** The newest lines of the log. A script may print thousands in a frame, so the page gets them once. */
let lines = [];
let isLogStale = false;
/** Ticks that are due. What is left over is how far the next one is. */
let due = 0;

function log(text, className = "") {
  lines = [...lines.slice(1 - LOG_LINES), { textContent: text.slice(0, 500), className }];
  isLogStale = true;
}

const listener = {
  onOutput: (team, line) => team === 0 && log(line),
  onError(team, error) {
    log(error.message, "error");
    if (team !== 0) return;
    editor.mark(error.file === SCRIPT ? error : undefined);
    isPlaying = false;
  },
};

/** Swaps in the script as it is in the editor, without stopping the match. */
function apply() {
  if (isOver(match.world)) restart();
  editor.mark(undefined);
  isPlaying = match.install(0, editor.read(), SCRIPT);
}

function restart() {
  match = Match.start(SEED, listener);
  match.install(1, RIVALS[$("rival").value], "rival.lua");
  saves = [];
  painter.clear();
  isPlaying = false;
}

/** Goes back to the last save that is more than two seconds old, and plays on from there with today's script. */
function rewind() {
  saves = saves.filter(({ world }) => world.tick === 0 || world.tick < match.world.tick - 2 * TICKS_PER_SECOND);
  if (saves.length === 0) return;
  match = Match.restore(saves.pop(), listener);
  painter.clear();
  apply();
}

function save() {
  try {
    saves.push(match.save());
  } catch (error) {
    // A script that was stopped for good, for its memory, cannot be saved.
    if (!(error instanceof SnapshotError)) throw error;
  }
}

function tick() {
  const { world } = match;
  if (world.tick % SAVE_TICKS === 0) save();
  painter.record(world, match.tick());
  if (!isOver(world)) return;
  isPlaying = false;
  const rival = $("rival").value;
  if (world.scores[0] > world.scores[1]) best[rival] = Math.max(best[rival] ?? 0, world.scores[0]);
  store("best", best);
}

function verdict({ scores: [mine, theirs] }) {
  const rival = $("rival").value;
  if (mine <= theirs)
    return `${mine < theirs ? `${rival} wins` : "A draw"}, ${theirs} to ${mine}.\nChange your script and run it again.`;
  const next = Object.keys(RIVALS).find((name) => !best[name]);
  return `You win, ${mine} to ${theirs}!\n${next ? `Now try ${next}.` : "You have beaten them all. How high can you go?"}`;
}

function show() {
  const { world, fuel } = match;
  const seconds = Math.ceil((MATCH_TICKS - world.tick) / TICKS_PER_SECOND);
  const texts = {
    mine: String(world.scores[0]),
    theirs: String(world.scores[1]),
    clock: `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`,
    pause: isPlaying ? "Pause" : "Resume",
    banner: isOver(world)
      ? verdict(world)
      : world.tick === 0
        ? "Bring home more gems than your rival.\nPress Run."
        : "",
  };
  for (const name of Object.keys(RIVALS)) texts[name] = best[name] ? `${name} ★ ${best[name]}` : name;
  for (const [id, text] of Object.entries(texts)) if ($(id).textContent !== text) $(id).textContent = text;
  $("fuel").value = fuel[0] / FUEL;
  $("pause").disabled = world.tick === 0 || isOver(world);
  $("rewind").disabled = world.tick === 0;
  painter.paint(world, isPlaying ? due : 1);
  if (!isLogStale) return;
  $("log").replaceChildren(...lines.map((line) => Object.assign(document.createElement("div"), line)));
  $("log").scrollTop = $("log").scrollHeight;
  isLogStale = false;
}

function frame(last, now) {
  const speed = Number($("speed").value);
  const end = performance.now() + (speed > 8 ? INSTANT_FRAME_MS : FRAME_MS);
  if (isPlaying) due += ((now - last) / 1000) * TICKS_PER_SECOND * speed;
  for (; isPlaying && due >= 1 && performance.now() < end; due--) tick();
  due %= 1;
  show();
  requestAnimationFrame((next) => frame(now, next));
}

$("rival").append(...Object.keys(RIVALS).map((name) => Object.assign(new Option(name, name), { id: name })));
$("rival").value = Object.keys(RIVALS).find((name) => !best[name]) ?? "Pirate";
$("rival").onchange = restart;
$("apply").onclick = apply;
$("rewind").onclick = rewind;
$("restart").onclick = () => {
  restart();
  apply();
};
$("pause").onclick = () => {
  isPlaying = !isPlaying;
};

restart();
requestAnimationFrame((now) => frame(now, now));
