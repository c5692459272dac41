import { messageOf } from "../../../base/errors.js";
import { formatTable } from "../../../base/text-table.js";
import type { Client } from "../../../protocol/index.js";
import { DEFAULT_COLOUR, Display, type Grid, type Input } from "../raw/index.js";
import { HEADING, type Row, rowsOf, SAMPLE_MS, Sampler, summaryOf } from "./figures.js";

const HELP = "Up, Down: choose a computer   S: stop it   Q: quit";

/** The summary, a gap and the heading. */
const TOP_ROWS = 3;

const INK = 0x111111;
const BAR = 0x999999;
const CHOSEN = 0x99b2f2;
const USER = 0xf2b233;

class TopView {
  private readonly display: Display;
  private summary = "";
  private rows: readonly Row[] = [];
  /** It follows the computer and not the row, since the order changes every second. */
  private chosen: number | undefined;
  private footer = HELP;

  constructor(
    private readonly client: Client,
    private readonly quit: () => void,
  ) {
    this.display = new Display({ draw: (grid) => this.draw(grid), input: (input) => this.input(input), stop: quit });
  }

  show(summary: string, rows: readonly Row[]): void {
    this.summary = summary;
    this.rows = rows;
    if (!rows.some((row) => row.computer === this.chosen && this.chosen !== undefined)) this.chosen = this.ids[0];
    this.display.invalidate();
  }

  close(): Promise<void> {
    return this.display.close();
  }

  private get ids(): number[] {
    return this.rows.flatMap((row) => row.computer ?? []);
  }

  private draw(grid: Grid): void {
    const { rows, chosen } = this;
    const [heading, ...lines] = formatTable([HEADING, ...rows.map((row) => row.cells)]).split("\n");
    const room = grid.height - TOP_ROWS - 1;
    const first = Math.max(0, rows.findIndex((row) => row.computer === chosen) - room + 1);
    grid.write(0, 0, this.summary, DEFAULT_COLOUR, DEFAULT_COLOUR);
    grid.write(0, TOP_ROWS - 1, heading.padEnd(grid.width), INK, BAR);
    for (const [offset, { computer }] of rows.slice(first, first + room).entries()) {
      const line = lines[first + offset].padEnd(grid.width);
      const plain = computer === undefined ? USER : DEFAULT_COLOUR;
      const isChosen = computer !== undefined && computer === chosen;
      grid.write(0, TOP_ROWS + offset, line, isChosen ? INK : plain, isChosen ? CHOSEN : DEFAULT_COLOUR);
    }
    grid.write(0, grid.height - 1, this.footer.padEnd(grid.width), INK, BAR);
  }

  private input(input: Input): void {
    if (input.type !== "key" || input.action === "release") return;
    const { ids, chosen } = this;
    const step = input.name === "up" ? -1 : input.name === "down" ? 1 : 0;
    this.footer = HELP;
    this.chosen = ids[ids.indexOf(chosen ?? -1) + step] ?? chosen;
    if (input.name === "q" || (input.ctrl && input.name === "c")) this.quit();
    else if (input.name === "s" && chosen !== undefined) void this.stop(chosen);
  }

  private async stop(computer: number): Promise<void> {
    this.footer = await this.client
      .request("stop", { computer })
      .then(() => `Stopped computer ${computer}.`, messageOf);
    this.display.invalidate();
  }
}

/** Resolves when the operator quits, and rejects if the server goes. */
export async function showTop(client: Client): Promise<void> {
  const sampler = new Sampler(client);
  let figures = await sampler.take();
  let timer: NodeJS.Timeout | undefined;
  let view: TopView | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const show = (): void => view?.show(summaryOf(figures), rowsOf(figures));
      view = new TopView(client, resolve);
      show();
      timer = setInterval(() => {
        sampler.take().then((taken) => {
          figures = taken;
          show();
        }, reject);
      }, SAMPLE_MS);
    });
  } finally {
    clearInterval(timer);
    await view?.close();
  }
}
