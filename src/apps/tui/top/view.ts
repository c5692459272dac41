import { stopwatch } from "../../../base/clock.js";
import { messageOf } from "../../../base/errors.js";
import { formatTable } from "../../../base/text-table.js";
import type { Client, Overview } from "../../../protocol/index.js";
import { type ComputerFigures, type Figures, figuresOf, summaryOf, titleOf } from "../../load-figures.js";
import { DEFAULT_COLOUR, Display, type Grid, type Input, type Scene } from "../raw/index.js";
import { HEADING, rowsOf } from "./rows.js";

const HELP = "Up, Down: choose a computer   S: stop it   Q: quit";

/** Computers report this often. */
const REFRESH_MS = 1000;

/** How long the rows keep their order after a key. */
const HOLD_MS = 5000;

/** The summary, a gap and the heading. */
const TOP_ROWS = 3;

const INK = 0x111111;
const BAR = 0x999999;
const CHOSEN = 0x99b2f2;
const USER = 0xf2b233;

class TopView implements Scene {
  readonly display = new Display(this);
  private figures: Figures;
  /** It follows the computer and not the row. If that computer goes, none is chosen. */
  private chosen: number | undefined;
  /** The computer that the footer asks whether to stop. */
  private toStop: ComputerFigures | undefined;
  private heldUntil = 0;
  private footer = HELP;

  constructor(
    private readonly client: Client,
    overview: Overview,
  ) {
    this.figures = figuresOf(overview);
    this.show(overview);
  }

  show(overview: Overview): void {
    const isHeld = this.toStop !== undefined || stopwatch() < this.heldUntil;
    this.figures = figuresOf(overview, isHeld ? this.figures : undefined);
    this.chosen ??= this.computers[0]?.id;
    this.display.invalidate();
  }

  private get computers(): ComputerFigures[] {
    return this.figures.users.flatMap((user) => user.computers);
  }

  draw(grid: Grid): void {
    const { figures, chosen } = this;
    const rows = rowsOf(figures);
    const [heading, ...lines] = formatTable([HEADING, ...rows.map((row) => row.cells)]).split("\n");
    const room = grid.height - TOP_ROWS - 1;
    const first = Math.max(0, rows.findIndex((row) => row.computer?.id === chosen) - room + 1);
    grid.write(0, 0, summaryOf(figures), DEFAULT_COLOUR, DEFAULT_COLOUR);
    grid.write(0, TOP_ROWS - 1, heading.padEnd(grid.width), INK, BAR);
    for (const [offset, { computer }] of rows.slice(first, first + room).entries()) {
      const line = lines[first + offset].padEnd(grid.width);
      const plain = computer === undefined ? USER : DEFAULT_COLOUR;
      const isChosen = computer !== undefined && computer.id === chosen;
      grid.write(0, TOP_ROWS + offset, line, isChosen ? INK : plain, isChosen ? CHOSEN : DEFAULT_COLOUR);
    }
    grid.write(0, grid.height - 1, this.footer.padEnd(grid.width), INK, this.toStop ? USER : BAR);
  }

  input(input: Input): void {
    if (input.type !== "key" || input.action === "release" || /shift/i.test(input.name ?? "")) return;
    const { computers, toStop } = this;
    const place = computers.findIndex(({ id }) => id === this.chosen);
    this.heldUntil = stopwatch() + HOLD_MS;
    this.toStop = undefined;
    this.footer = HELP;
    if (input.name === "q" || (input.ctrl && input.name === "c")) this.display.close();
    else if (input.name === "y" && toStop) void this.stop(toStop.id);
    else if (input.name === "up") this.chosen = computers[Math.max(place - 1, 0)]?.id;
    else if (input.name === "down") this.chosen = computers[place + 1]?.id ?? this.chosen;
    else if (input.name === "s" && place >= 0) {
      this.toStop = computers[place];
      this.footer = `Stop ${titleOf(this.toStop)}?   Y: stop it   N: leave it`;
    }
    this.display.invalidate();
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
  const view = new TopView(client, await client.request("overview", {}));
  let failure: unknown;
  const fail = (error: unknown): void => {
    failure = error;
    view.display.close();
  };
  const timer = setInterval(() => client.request("overview", {}).then((next) => view.show(next), fail), REFRESH_MS);
  await view.display.finished;
  clearInterval(timer);
  if (failure) throw failure;
}
