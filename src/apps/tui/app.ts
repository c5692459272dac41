import { messageOf } from "../../base/errors.js";
import type { ComputerView, SiteView } from "../../protocol/site-view.js";
import { type BarItem, type Button, drawBar, UsageMeter, widthOf } from "./bars.js";
import { Desk } from "./desk.js";
import { Dialog, type DialogContent } from "./dialog.js";
import { Keyboard } from "./keyboard.js";
import { help, menu, rebootQuestion } from "./menus.js";
import type { Pane } from "./panes.js";
import { PlayerPane } from "./player-pane.js";
import { contains, Display, type Grid, type Input, type KeyInput, type Rectangle, type Scene } from "./raw/index.js";
import { THEME } from "./theme.js";
import { TrafficPane } from "./traffic-pane.js";
import { drawBox, shorten, wrap } from "./widgets.js";

/** A key that the interface keeps for itself. Those with a `shown` are on the bottom line, where they can be clicked. */
interface Command {
  readonly chord: string;
  readonly shown?: readonly [key: string, label: string, importance: number];
  run(): unknown;
}

/** How often figures, labels, tabs and maps are read again. A turtle's move takes 400 ms. */
const REFRESH_MS = 200;
const NOTICE_MS = 5000;
const SMALLEST_WINDOW = { width: 20, height: 8 };
const USUAL_PANE_ROWS = 21;
const LONGEST_TAB = 22;
const LONE_CTRL: KeyInput = { type: "key", action: "tap", name: "leftCtrl", shift: false, alt: false, ctrl: false };
const SCROLL_STEPS = { left: [-4, 0], right: [4, 0], up: [0, -2], down: [0, 2] };

const chordOf = ({ ctrl, alt, shift, name }: KeyInput): string =>
  `${ctrl ? "ctrl+" : ""}${alt ? "alt+" : ""}${shift ? "shift+" : ""}${name}`;

/** The terminal interface: tabs above, panes between, status and keys below. It takes the terminal when it is made. */
export class App implements Scene {
  readonly display = new Display(this);
  readonly desk: Desk;
  private readonly keyboard = new Keyboard();
  private readonly meter = new UsageMeter();
  private buttons: Button[] = [];
  private dialog: Dialog | undefined;
  private notice = { text: "", until: 0 };
  private passesNextKey = false;
  /** The pane under the computers'. */
  private lower: TrafficPane | PlayerPane | undefined;

  constructor(readonly view: SiteView) {
    this.desk = new Desk(view, () => this.display.invalidate());
    if (this.hasRoom) this.desk.fit(this.deskArea);
    const refresh = setInterval(() => this.display.invalidate(), REFRESH_MS);
    void this.display.finished.then(() => {
      clearInterval(refresh);
      this.keyboard.releaseAll();
      this.desk.close();
    });
  }

  open(content: DialogContent): void {
    this.dialog = new Dialog(content, (action) => {
      this.dialog = undefined;
      if (action) this.perform(action);
    });
  }

  passNextKey(): void {
    this.passesNextKey = true;
    this.tell("The next key goes to the computer, whatever it is.");
  }

  toggleTraffic(): void {
    const { site } = this.view;
    this.showBelow(this.lower instanceof TrafficPane || !site ? undefined : new TrafficPane(site));
  }

  togglePlayer(): void {
    this.showBelow(this.lower instanceof PlayerPane ? undefined : new PlayerPane(() => this.desk.focused()?.computer));
  }

  /** Shows a message for a few seconds. */
  tell(text: string): void {
    this.notice = { text, until: performance.now() + NOTICE_MS };
  }

  draw(grid: Grid): void {
    if (!this.hasRoom) {
      this.buttons = [];
      for (const [y, line] of ["Window too small", "^Q Quit"].entries()) grid.write(0, y, line, ...THEME.warning);
      return;
    }
    const area = this.deskArea;
    const hasNotice = performance.now() < this.notice.until;
    // An image would hide what is drawn over the panes.
    if (this.dialog || hasNotice) grid.images = undefined;
    this.desk.draw(grid, area);
    this.lower?.draw(grid, { ...area, y: area.y + area.height, height: this.lowerRows });
    const panes = this.desk.panes();
    const focused = this.desk.focused(panes);
    if (!focused) grid.write(1, area.y + 1, "No computers. F3 opens the menu.", ...THEME.frame);
    this.buttons = [
      ...drawBar(grid, 0, this.tabs(panes, focused)),
      ...drawBar(grid, grid.height - 2, this.status(focused?.computer)),
      ...drawBar(grid, grid.height - 1, this.keys()),
    ];
    this.dialog?.draw(grid, area);
    if (hasNotice) {
      const lines = wrap(this.notice.text, grid.width - 2).map((line) => [{ text: ` ${line}` }]);
      const y = area.y + area.height - lines.length;
      drawBox(grid, { ...area, y, height: lines.length, style: "warning", lines });
    }
  }

  input(input: Input): void {
    if (input.type === "key") this.key(input);
    else if (input.type === "blur") this.keyboard.releaseAll();
    else if (input.type === "paste") this.paste(input.text);
    else {
      const pressed = input.type === "mouse" && input.action === "press";
      const button = pressed && this.buttons.find((area) => contains(area, input));
      if (button) this.command(button.run);
      else if (this.dialog) this.dialog.input(input);
      else this.desk.mouse(input);
    }
  }

  private get hasRoom(): boolean {
    const { width, height } = this.display.size;
    return width >= SMALLEST_WINDOW.width && height >= SMALLEST_WINDOW.height;
  }

  private get deskArea(): Rectangle {
    const { width, height } = this.display.size;
    return { x: 0, y: 1, width, height: height - 3 - this.lowerRows };
  }

  /** What a computer of the usual size leaves free, or else a third. */
  private get lowerRows(): number {
    const rows = this.display.size.height - 3;
    return this.lower ? Math.max(rows - USUAL_PANE_ROWS, Math.floor(rows / 3)) : 0;
  }

  private showBelow(pane: App["lower"]): void {
    if (this.lower instanceof TrafficPane) this.lower.close();
    this.lower = pane;
  }

  private commands(): Command[] {
    const { desk } = this;
    const { reportsEveryKey } = this.display;
    const panes = desk.panes();
    const computer = desk.focused(panes)?.computer;
    const pressCtrl = (): void => computer && this.keyboard.send(computer, LONE_CTRL);
    const commands: (Command | false)[] = [
      { chord: "f1", shown: ["F1", "Help", 8], run: () => this.open(help(reportsEveryKey)) },
      !reportsEveryKey && { chord: "f2", shown: ["F2", "Ctrl", 5], run: pressCtrl },
      { chord: "f3", shown: ["F3", "Menu", 3], run: () => this.open(menu(this)) },
      panes.length > 1 && { chord: "f4", shown: ["F4", "Next", 2], run: () => desk.focusNext(1) },
      panes.length > 1 && { chord: "shift+f4", run: () => desk.focusNext(-1) },
      { chord: "f5", shown: ["F5", desk.filled ? "Back" : "Fill", 1], run: () => desk.toggleFill() },
      this.lower !== undefined && {
        chord: "f6",
        shown: ["F6", this.lower instanceof PlayerPane ? "Player" : "Filter", 6],
        run: () => this.lower?.toggleFocus(),
      },
      { chord: "ctrl+t", shown: ["^T", "Terminate", 6], run: () => computer?.send({ type: "terminate" }) },
      { chord: "ctrl+r", shown: ["^R", "Reboot", 4], run: () => computer && this.open(rebootQuestion(computer)) },
      { chord: "ctrl+q", shown: ["^Q", "Quit", 7], run: () => this.display.close() },
      ..."one two three four five six seven eight nine"
        .split(" ")
        .map(
          (name, index) =>
            panes.length > Math.max(1, index) && { chord: `alt+${name}`, run: () => desk.focus(panes[index]) },
        ),
      ...Object.entries(SCROLL_STEPS).map(
        ([name, [across, down]]) => desk.canScroll && { chord: `shift+${name}`, run: () => desk.scroll(across, down) },
      ),
    ];
    return commands.filter((command) => command !== false);
  }

  private key(input: KeyInput): void {
    const chord = chordOf(input);
    const struck = input.action !== "release" && !/^(left|right)[A-Z]/.test(input.name ?? "");
    const command = struck && !this.passesNextKey && this.commands().find((command) => command.chord === chord);
    if (struck) this.passesNextKey = false;
    const computer = this.desk.focused()?.computer;
    if (command) this.command(command.run);
    else if (this.dialog) this.dialog.input(input);
    else if (this.lower?.hasFocus) this.lower.key(input);
    else if (computer?.info.on) {
      // Programs use Ctrl+C to copy, so they get it; but it is also what anyone tries first to get out.
      if (struck && chord === "ctrl+c") this.tell("Ctrl+T terminates the program, and Ctrl+Q quits Moonrack.");
      this.keyboard.send(computer, input);
    } else if (struck && input.name === "enter") this.perform(() => computer?.power("on"));
  }

  private paste(text: string): void {
    const computer = this.desk.focused()?.computer;
    if (this.dialog || !computer) return;
    const [first, ...rest] = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/);
    computer.send({ type: "paste", text: first });
    if (rest.length > 0)
      this.tell(`Pasted the first of ${rest.length + 1} lines. A paste is one line, as in the game.`);
    else if ([...first].length > computer.view.limits.pasteLength) {
      this.tell(`Pasted the first ${computer.view.limits.pasteLength} characters (limit: pasteLength).`);
    }
  }

  private command(action: () => unknown): void {
    this.dialog = undefined;
    this.keyboard.releaseAll();
    this.perform(action);
  }

  private async perform(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.tell(messageOf(error));
    }
    this.display.invalidate();
  }

  /** Where there is no room for every tab, those nearest the focused one are kept. */
  private tabs(panes: Pane[], focused: Pane | undefined): BarItem[] {
    const focusIndex = focused ? panes.indexOf(focused) : 0;
    const tabs = panes.map(
      (pane, index): BarItem => ({
        spans: [
          { text: ` ${index + 1}`, style: pane === focused ? "selected" : "muted" },
          { text: ` ${shorten(pane.tab, LONGEST_TAB)} `, style: pane === focused ? "selected" : undefined },
        ],
        importance: -Math.abs(index - focusIndex),
        run: () => this.desk.focus(pane),
      }),
    );
    const corner = panes.length > 1 ? ` ${focusIndex + 1} of ${panes.length} ` : " Moonrack ";
    return [...tabs, { spans: [{ text: corner, style: "muted" }], importance: -0.5, right: true }];
  }

  private status(computer: ComputerView | undefined): BarItem[] {
    const figures = computer ? this.meter.items(computer) : [];
    const room = this.display.size.width - widthOf(figures) - 2;
    const { title } = this.view;
    // The end of a path says more than its start.
    const text = title.length <= room ? title : `…${title.slice(-Math.max(room - 1, 12))}`;
    return [{ spans: [{ text: ` ${text} `, style: "muted" }], importance: 0 }, ...figures];
  }

  private keys(): BarItem[] {
    return this.commands().flatMap(({ shown, run }): BarItem[] =>
      shown
        ? [{ spans: [{ text: ` ${shown[0]}`, style: "accent" }, { text: ` ${shown[1]} ` }], importance: shown[2], run }]
        : [],
    );
  }
}
