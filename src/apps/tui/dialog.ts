import { contains, type Grid, type Input, type KeyInput, type Rectangle } from "./raw/index.js";
import { drawBox, type Span, wrap } from "./widgets.js";

export interface Choice {
  /** A letter that chooses it at once. */
  readonly key: string;
  readonly label: string;
  run(): unknown;
}

/** A line of a table of keys, or a paragraph. */
export type Paragraph = string | readonly [keys: string, meaning: string];

export interface DialogContent {
  readonly title: string;
  readonly text?: readonly Paragraph[];
  readonly choices?: readonly Choice[];
}

const TEXT_WIDTH = 76;
const MENU_WIDTH = 46;
const KEYS_WIDTH = 17;

/** A box over the panes that takes all input until it is answered: help, the menu or a question. */
export class Dialog {
  private selected = 0;
  private scroll = 0;
  private area: Rectangle | undefined;
  /** The screen row of the first choice. */
  private choicesTop = 0;

  /** `finish` gets what the user chose, or nothing if they cancelled. */
  constructor(
    private readonly content: DialogContent,
    private readonly finish: (action?: () => unknown) => void,
  ) {}

  draw(grid: Grid, within: Rectangle): void {
    const { title, text = [], choices = [] } = this.content;
    const width = Math.min(within.width, choices.length > 0 ? MENU_WIDTH : TEXT_WIDTH);
    const lines = text.flatMap((paragraph) => layOut(paragraph, width - 4));
    if (lines.length > 0 && choices.length > 0) lines.push([]);
    const firstChoice = lines.length;
    choices.forEach(({ key, label }, index) => {
      const style = index === this.selected ? "selected" : undefined;
      lines.push([
        { text: ` ${key}  `, style: style ?? "accent" },
        { text: label.padEnd(width - 6), style },
      ]);
    });

    const rows = Math.min(lines.length, within.height - 2);
    if (firstChoice < lines.length) this.scroll = firstChoice + this.selected - rows + 1;
    this.scroll = Math.max(0, Math.min(this.scroll, lines.length - rows));
    const area = {
      x: within.x + ((within.width - width) >> 1),
      y: within.y + ((within.height - rows - 2) >> 1),
      width,
      height: rows + 2,
    };
    this.area = area;
    this.choicesTop = area.y + 1 + firstChoice - this.scroll;
    const footer = `${rows < lines.length ? "↑↓ for more, " : ""}Esc closes`;
    drawBox(grid, { ...area, style: "bar", title, footer, lines: lines.slice(this.scroll, this.scroll + rows) });
    grid.cursor = undefined;
  }

  input(input: Input): void {
    if (input.type === "key" && input.action !== "release") this.key(input);
    else if (input.type === "wheel") this.move(input.direction);
    else if (input.type === "mouse" && input.action === "press" && this.area) {
      const choice = this.content.choices?.[input.y - this.choicesTop];
      if (!contains(this.area, input)) this.finish();
      else if (choice) this.finish(choice.run);
    }
  }

  private key({ name, ctrl }: KeyInput): void {
    const { choices = [] } = this.content;
    if (name === "escape" || (ctrl && name === "c")) this.finish();
    else if (name === "up" || name === "down") this.move(name === "up" ? -1 : 1);
    else if (name === "enter" || name === "numPadEnter") this.finish(choices[this.selected]?.run);
    else {
      const choice = choices.find(({ key }) => key === name);
      if (choice || (choices.length === 0 && name === "q")) this.finish(choice?.run);
    }
  }

  private move(step: number): void {
    const count = this.content.choices?.length;
    if (count) this.selected = (this.selected + step + count) % count;
    else this.scroll += step;
  }
}

function layOut(paragraph: Paragraph, width: number): Span[][] {
  if (typeof paragraph === "string") return wrap(paragraph, width).map((line) => [{ text: ` ${line}` }]);
  const [keys, meaning] = paragraph;
  if (width < KEYS_WIDTH * 2) return [[{ text: ` ${keys}`, style: "accent" }], ...layOut(meaning, width)];
  return wrap(meaning, width - KEYS_WIDTH).map((line, index) => [
    { text: ` ${(index === 0 ? keys : "").padEnd(KEYS_WIDTH)}`, style: "accent" },
    { text: line },
  ]);
}
