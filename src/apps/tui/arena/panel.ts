/** The scores, the fuel and the log, beside the map. */
import { type LogLine, type Picture, type Scenery, SPEECH } from "../../../arena/index.js";
import { type Colour, DEFAULT_COLOUR, type Grid, type Rectangle } from "../raw/index.js";
import { THEME } from "../theme.js";

const MUTED = THEME.muted[0];
const ERROR = 0xff7a6b;
const NAME_WIDTH = 16;

const toWidth = (text: string, width: number): string => [...text.padEnd(width)].slice(0, width).join("");

function gauge(percent: number): string {
  const eighths = Math.ceil(percent * 0.32);
  return ("█".repeat(eighths >> 3) + " ▏▎▍▌▋▊▉"[eighths & 7]).padEnd(4).slice(0, 4);
}

/** Draws as many bots as fit in `area`, best first and always with the chosen one, and answers the rows it took. */
export function drawScores(grid: Grid, area: Rectangle, scenery: Scenery, picture: Picture, chosen?: number): number {
  const write = (x: number, y: number, text: string, colour: Colour, ground = DEFAULT_COLOUR): void =>
    grid.write(area.x + x, area.y + y, text, colour, ground);
  const scoreOf = (index: number): number => picture.ships[index][6];
  const ranking = scenery.bots.map((_, index) => index).sort((a, b) => scoreOf(b) - scoreOf(a));
  const shown = ranking.slice(0, Math.max(1, area.height - 1));
  if (chosen !== undefined && !shown.includes(chosen)) shown[shown.length - 1] = chosen;

  write(1, 0, `${"Bot".padEnd(NAME_WIDTH - 1)}Score Hull Ener  Fuel`, MUTED);
  for (const [row, index] of shown.entries()) {
    const { name, colour } = scenery.bots[index];
    const [state, , , , health, energy, score, fuel] = picture.ships[index];
    write(0, row + 1, `${index === chosen ? "▸" : " "}${toWidth(name, NAME_WIDTH)}`, colour);
    write(NAME_WIDTH + 1, row + 1, String(score).padStart(4), DEFAULT_COLOUR);
    if (state === "removed") {
      write(NAME_WIDTH + 6, row + 1, "removed", ERROR);
      continue;
    }
    write(NAME_WIDTH + 6, row + 1, gauge(health), 0x6fdc8c, THEME.bar[1]);
    write(NAME_WIDTH + 11, row + 1, gauge(energy), 0x5eb1ff, THEME.bar[1]);
    const amount = fuel < 10_000 ? String(fuel) : `${Math.round(fuel / 1000)}k`;
    write(NAME_WIDTH + 15, row + 1, amount.padStart(6), fuel >= scenery.fuelPerTick ? ERROR : MUTED);
  }
  return shown.length + 1;
}

/** The newest lines, wrapped, with the last at the bottom. */
export function drawLog(grid: Grid, area: Rectangle, { bots }: Scenery, lines: readonly LogLine[]): void {
  const rows = lines.slice(-area.height).flatMap(({ bot, kind, text }) => {
    const name = bot === undefined ? "" : `${bots[bot].name}${SPEECH[kind] ?? ""}: `;
    const colour = kind === "error" ? ERROR : bot === undefined ? MUTED : bots[bot].colour;
    const wrapped = (name + text.slice(0, 800))
      .replaceAll("\t", " ")
      .match(new RegExp(`.{1,${area.width}}(?!\\S)|.{1,${area.width}}`, "gu"));
    return (wrapped ?? []).map((row) => ({ row: row.trimStart(), colour }));
  });
  for (const [y, { row, colour }] of rows.slice(-area.height).entries())
    grid.write(area.x, area.y + y, row, colour, DEFAULT_COLOUR);
}
