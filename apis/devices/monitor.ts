import { UsageError } from "../../src/base/errors.js";
import { overLimit, type Settings } from "../../src/base/settings/index.js";
import { COSTS } from "../../src/computer/costs.js";
import { Device, Peripheral } from "../../src/computer/device.js";
import type { Attachment } from "../../src/computer/index.js";
import { CELL_HEIGHT, CELL_WIDTH, type SavedTerminal, type Size, Terminal } from "../../src/computer/terminal/index.js";
import { arg, defineApi, LuaError, luaMethod, spendFuel } from "../../src/lua/index.js";
import { raisingInLua } from "../checks.js";
import { terminalMethods } from "../term.js";
import { defineDevice } from "./define.js";
import { positive } from "./reading.js";

const PIXELS_PER_BLOCK = 64;
const FRAME_PIXELS = 20;

/** The cells, at scale 1 and not yet rounded, of a monitor of so many blocks. */
export const cellsOfBlocks = ({ width, height }: Size): Size => ({
  width: (width * PIXELS_PER_BLOCK - FRAME_PIXELS) / CELL_WIDTH,
  height: (height * PIXELS_PER_BLOCK - FRAME_PIXELS) / CELL_HEIGHT,
});

interface SavedMonitor {
  readonly scale: number;
  /** Present if a program chose its size. */
  readonly cells?: Size;
  readonly terminal: SavedTerminal;
}

export class Monitor extends Device {
  readonly terminal: Terminal;
  /** The size at scale 1 that a program has given it, if any has. */
  private chosenCells: Size | undefined;

  /** @param cells The size at scale 1. */
  constructor(
    private readonly cells: Size,
    colour: boolean,
    public scale: number,
    private readonly settings: Settings,
  ) {
    super();
    const { width, height } = this.size;
    this.terminal = new Terminal(width, height, colour);
  }

  private get size(): Size {
    const scaled = (cells: number): number => Math.max(1, Math.round(cells / this.scale));
    const { width, height } = this.chosenCells ?? this.cells;
    return { width: scaled(width), height: scaled(height) };
  }

  /** Throws `UsageError` past the limits on size. */
  setCells(cells: Size): void {
    checkSize(cells, this.settings);
    this.chosenCells = cells;
    this.setScale(this.scale);
  }

  setScale(scale: number): void {
    this.scale = scale;
    const { terminal } = this;
    const { width, height } = this.size;
    if (width === terminal.width && height === terminal.height) return;
    terminal.resize(width, height);
    terminal.clear();
    this.announce("monitor_resize");
  }

  override save(): SavedMonitor {
    return { scale: this.scale, cells: this.chosenCells, terminal: this.terminal.save() };
  }

  /** Setting the scale again tells the programs if the monitor is no longer of the size that it was. */
  override restore(_: Attachment, { scale, cells, terminal }: SavedMonitor): void {
    this.chosenCells = cells;
    this.terminal.restore(terminal);
    this.setScale(scale);
  }

  /** A touch at a place that `Terminal.contains`. Only an advanced monitor feels it. */
  touch(x: number, y: number): void {
    if (!this.terminal.colour || !this.terminal.contains(x, y)) return;
    for (const { computer, name } of this.attachments) {
      if (!computer.settings.monitorMouseEvents) computer.queueEvent("monitor_touch", name, x, y);
      else for (const event of ["mouse_click", "mouse_up"]) computer.queueEvent(event, 1, x, y, name);
    }
  }
}

function resize(monitor: Monitor, cells: Size): void {
  spendFuel(COSTS.device);
  raisingInLua(() => monitor.setCells(cells));
}

const monitorApi = defineApi<Monitor>("monitor", {
  ...terminalMethods,

  "setTextScale(scale)":
    "Sets the size of the text, from 0.5 to 5 in halves. If the grid changes, it clears and sends `monitor_resize`.",
  setTextScale: luaMethod([arg.finite], (monitor, scale) => {
    const halves = Math.trunc(scale * 2);
    if (halves < 1 || halves > 10) throw new LuaError("Expected number in range 0.5-5");
    if (halves / 2 !== monitor.scale) spendFuel(COSTS.device);
    monitor.setScale(halves / 2);
  }),

  "getTextScale(): number": "The size of the text.",
  getTextScale: luaMethod([], (monitor) => monitor.scale),

  "setSize(width, height)": "Gives it so many characters at its present scale, and sends `monitor_resize`.",
  setSize: luaMethod([positive, positive], (monitor, width, height) =>
    resize(monitor, { width: width * monitor.scale, height: height * monitor.scale }),
  ),

  "setBlockSize(width, height)": "Gives it the size of so many blocks, and sends `monitor_resize`.",
  setBlockSize: luaMethod([positive, positive], (monitor, width, height) =>
    resize(monitor, cellsOfBlocks({ width, height })),
  ),
});

export const monitorPeripheral = (monitor: Monitor): Peripheral =>
  new Peripheral(["monitor"], monitor, () => monitorApi.bind(monitor));

const USUAL_BLOCKS: Size = { width: 4, height: 3 };
/** CraftOS-PC's monitors start at the size of its computers. */
const EMULATED_CELLS: Size = { width: 51, height: 19 };

const LIMITS = [
  ["width", "monitorWidth"],
  ["height", "monitorHeight"],
] as const;

/** So many blocks, or as many as are allowed. */
const fitted = (
  { width = USUAL_BLOCKS.width, height = USUAL_BLOCKS.height }: Partial<Size>,
  settings: Settings,
): Size => ({
  width: Math.min(width, settings.monitorWidth),
  height: Math.min(height, settings.monitorHeight),
});

function checkSize(cells: Size, settings: Settings): void {
  const largest = cellsOfBlocks({ width: settings.monitorWidth, height: settings.monitorHeight });
  for (const [side, setting] of LIMITS) {
    if (cells[side] <= Math.round(largest[side]) + 0.5) continue;
    const most = `${settings[setting]} blocks, or ${Math.round(largest[side])} characters`;
    throw new UsageError(overLimit(`A monitor's ${side} is at most ${most}`, setting));
  }
}

function parseBlocks(text: string): Size {
  const [, width, height] = /^([1-9]\d*)x([1-9]\d*)$/.exec(text) ?? [];
  if (!width) throw new UsageError(`A monitor's size is in blocks, such as monitor:4x3, not "${text}".`);
  return { width: Number(width), height: Number(height) };
}

export const monitorDevice = defineDevice({
  type: "monitor",
  doc: "A screen of one or more blocks.",
  api: monitorApi,
  options: ({ z, size }) => ({
    blocks: size.optional().describe("Its size in blocks. By default 4 by 3."),
    cells: size.optional().describe("Its size in characters at scale 1, instead of blocks."),
    scale: z.number().min(0.5).max(5).multipleOf(0.5).optional().describe("The size of its text at first."),
    colour: z.boolean().optional().describe("False for a basic monitor."),
  }),
  detail: { example: "4x3", read: (text) => ({ blocks: parseBlocks(text) }) },
  emulate: ({ argument }) => ({
    cells: {
      width: argument(1, positive) ?? EMULATED_CELLS.width,
      height: argument(2, positive) ?? EMULATED_CELLS.height,
    },
  }),
  remote: {
    fields: ({ whole }) => ({ width: whole(1, 32).optional(), height: whole(1, 32).optional() }),
    check: ({ width = 1, height = 1 }, settings) => checkSize(cellsOfBlocks({ width, height }), settings),
    read: (blocks, settings) => ({ blocks: fitted(blocks, settings) }),
  },
  build({ blocks, cells: given, colour = true, scale = 1 }, { site: { settings } }) {
    const cells = given ?? cellsOfBlocks(blocks ?? fitted({}, settings));
    checkSize(cells, settings);
    return monitorPeripheral(new Monitor(cells, colour, scale, settings));
  },
});
