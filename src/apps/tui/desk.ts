import type { Size, Terminal, TerminalView } from "../../computer/terminal/index.js";
import type { SiteView } from "../../protocol/site-view.js";
import { arrange } from "./layout.js";
import { drawScreen, groupsOf, insideBorder, type Pane } from "./panes.js";
import { drawPixels, fitPixels, pixelAt, pixelsShownBy } from "./pixels.js";
import { contains, type Grid, type MouseInput, type Point, type Rectangle, type WheelInput } from "./raw/index.js";
import { drawBox } from "./widgets.js";

/** A pane as it was last drawn. */
interface Placed {
  readonly pane: Pane;
  readonly inside: Rectangle;
  /** The cell of its screen at the top left, which is not the first if the screen is too large to show whole. */
  readonly corner: Point;
}

const BUTTONS = { left: 1, right: 2, middle: 3 };
const MOUSE_EVENTS = { press: "mouse_click", drag: "mouse_drag", release: "mouse_up" } as const;

const clamp = (value: number, highest: number): number => Math.max(0, Math.min(value, highest));

const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;
const smallerOf = (a: Size, b: Size): Size => ({
  width: Math.min(a.width, b.width),
  height: Math.min(a.height, b.height),
});
const isCropped = ({ screen }: Pane, inside: Rectangle): boolean =>
  screen.graphicsMode === 0 && (screen.width > inside.width || screen.height > inside.height);

/** The cell under the pointer, or the nearest that is in view, counted from 1. In a graphics mode it is a pixel. */
function cellAt({ pane, inside, corner }: Placed, { x, y }: Point): Point {
  const offset = { x: clamp(x - inside.x, inside.width - 1), y: clamp(y - inside.y, inside.height - 1) };
  const pixels = pixelsShownBy(pane.screen);
  return pixels ? pixelAt(pixels, inside, offset) : { x: corner.x + offset.x + 1, y: corner.y + offset.y + 1 };
}

/** The panes: which has the focus, which are in view, and what the mouse does to them. */
export class Desk {
  /** Whether computers grow to fill the window, and one pane is shown at a time. */
  filled = false;
  private focusKey = "";
  private focusIndex = 0;
  private awaited: ((pane: Pane) => boolean) | undefined;
  private placed: Placed[] = [];
  private readonly corners = new WeakMap<Terminal, Point>();
  private readonly watches = new Map<Terminal, TerminalView>();
  /** Where a button went down, and the last cell reported. Its drags and its release go to the same computer. */
  private grab: { placed: Placed; cell: Point } | undefined;

  constructor(
    private readonly view: SiteView,
    private readonly onChange: () => void,
  ) {}

  panes(): Pane[] {
    return groupsOf(this.view).flat();
  }

  /** The pane that has the keyboard. If that one has gone, its neighbour takes over. */
  focused(panes = this.panes()): Pane | undefined {
    if (this.awaited) this.focus(panes.find(this.awaited));
    const found = panes.findIndex((pane) => pane.key === this.focusKey);
    this.focusIndex = found >= 0 ? found : clamp(this.focusIndex, panes.length - 1);
    this.focusKey = panes[this.focusIndex]?.key ?? "";
    return panes[this.focusIndex];
  }

  focus(pane: Pane | undefined): void {
    if (!pane) return;
    this.focusKey = pane.key;
    this.awaited = undefined;
  }

  /** For a pane that has just been added. A site may answer before it has described the pane. */
  focusOnceShown(isIt: (pane: Pane) => boolean): void {
    this.awaited = isIt;
  }

  focusNext(step: 1 | -1): void {
    const panes = this.panes();
    this.focused(panes);
    this.focus(panes.at((this.focusIndex + step) % panes.length));
  }

  /** Gives each computer its usual size, or as much of that as there is room for. */
  fit(area: Rectangle): void {
    const room = insideBorder(area);
    for (const computer of this.view.computers()) {
      const size = smallerOf(this.filled ? room : computer.usualSize, room);
      if (!sameSize(size, computer.terminal)) computer.resize?.(size);
    }
  }

  toggleFill(): void {
    this.filled = !this.filled;
  }

  get canScroll(): boolean {
    return this.placed.some(({ pane, inside }) => pane.key === this.focusKey && isCropped(pane, inside));
  }

  /** Moves the view of the focused screen, if it is too large to show whole. */
  scroll(across: number, down: number): void {
    const placed = this.placed.find(({ pane }) => pane.key === this.focusKey);
    if (placed) this.pan(placed, across, down);
  }

  draw(grid: Grid, area: Rectangle): void {
    this.fit(area);
    const groups = groupsOf(this.view);
    const focused = this.focused(groups.flat());
    const places = focused ? arrange(this.filled ? [[focused]] : groups, focused, area) : [];
    this.placed = [...places].map(([pane, place]) => this.drawPane(grid, pane, place));
    this.watchOnly(this.placed.map(({ pane }) => pane.screen));
  }

  mouse(input: MouseInput | WheelInput): void {
    if (input.type === "mouse" && input.action !== "press") {
      this.continueGrab(input);
      return;
    }
    const placed = this.placed.find(({ inside }) => contains(inside, input));
    if (!placed) return;
    const { pane } = placed;
    const cell = cellAt(placed, input);
    if (input.type === "wheel") {
      if (pane.kind === "computer") pane.computer.send({ type: "mouse_scroll", direction: input.direction, ...cell });
      else this.pan(placed, 0, input.direction);
      return;
    }
    // A touch leaves the keyboard where it is, since a monitor has no use for it.
    if (pane.monitor) pane.monitor.touch(cell);
    else this.focus(pane);
    if (pane.kind !== "computer") return;
    this.grab = { placed, cell };
    pane.computer.send({ type: "mouse_click", button: BUTTONS[input.button], ...cell });
  }

  close(): void {
    this.watchOnly([]);
  }

  private continueGrab(input: MouseInput): void {
    if (!this.grab) return;
    const { placed, cell: last } = this.grab;
    const cell = cellAt(placed, input);
    if (input.action === "drag" && cell.x === last.x && cell.y === last.y) return;
    this.grab = { placed, cell };
    placed.pane.computer.send({ type: MOUSE_EVENTS[input.action], button: BUTTONS[input.button], ...cell });
  }

  private pan({ pane, corner }: Placed, across: number, down: number): void {
    const { x, y } = this.corners.get(pane.screen) ?? corner;
    this.corners.set(pane.screen, { x: x + across, y: y + down });
  }

  private drawPane(grid: Grid, pane: Pane, place: Rectangle): Placed {
    const { screen, computer } = pane;
    const inside = insideBorder(place);
    if (pane.kind === "map" && !sameSize(screen, inside)) computer.map?.resize?.(inside);
    const hasFocus = pane.key === this.focusKey;
    const footer = isCropped(pane, inside) ? `${pane.footer}, Shift+arrows scroll` : pane.footer;
    drawBox(grid, { ...place, style: hasFocus ? "focusedFrame" : "frame", title: pane.title, footer });
    const pixels = pixelsShownBy(screen);
    if (pixels && computer.info.on) {
      const area = fitPixels(pixels, inside);
      drawPixels(grid, area, screen, pixels);
      return { pane, inside: area, corner: { x: 0, y: 0 } };
    }
    const { x, y } = this.corners.get(screen) ?? { x: 0, y: 0 };
    const corner = { x: clamp(x, screen.width - inside.width), y: clamp(y, screen.height - inside.height) };
    this.corners.set(screen, corner);
    drawScreen(grid, { ...inside, ...smallerOf(inside, screen) }, screen, corner);
    const cursor = { x: inside.x + screen.cursorX - corner.x, y: inside.y + screen.cursorY - corner.y };
    if (hasFocus && computer.info.on && screen.cursorBlink && contains(inside, cursor)) grid.cursor = cursor;
    if (pane.kind === "computer" && !computer.info.on) {
      const lines = [[{ text: " Switched off. Enter starts it." }]];
      drawBox(grid, { ...inside, y: inside.y + inside.height - 1, height: 1, style: "bar", lines });
    }
    return { pane, inside, corner };
  }

  /** Only screens in view ask for frames, so a busy computer behind another tab costs no drawing. */
  private watchOnly(screens: Terminal[]): void {
    for (const [screen, watch] of this.watches) {
      if (screens.includes(screen)) continue;
      watch.close();
      this.watches.delete(screen);
    }
    for (const screen of screens) {
      const watch = this.watches.get(screen) ?? screen.watch(this.onChange);
      watch.takeChanges();
      this.watches.set(screen, watch);
    }
  }
}
