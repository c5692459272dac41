import { type Size, Terminal } from "../computer/terminal/index.js";
import { AIR } from "./block.js";
import { lookUp, type Rules } from "./items.js";
import { type Facing, type Position, step } from "./position.js";
import type { Turtle } from "./turtle.js";

/** Two cells, which are nearly square, with the blit digits of their foreground and background. */
type Tile = readonly [text: string, foreground: string, background: string];

const TILE_WIDTH = 2;

const TILES: Rules<Tile> = [
  [/^bedrock$/, ["\x7f\x7f", "f", "7"]],
  [/coal_ore$/, ["\x07\x07", "f", "8"]],
  [/(iron|copper)_ore$/, ["\x07\x07", "1", "7"]],
  [/gold_ore$/, ["\x07\x07", "4", "7"]],
  [/redstone_ore$/, ["\x07\x07", "e", "7"]],
  [/lapis_ore$/, ["\x07\x07", "b", "8"]],
  [/_ore$/, ["\x04\x04", "3", "7"]],
  [/^stone$/, ["  ", "8", "8"]],
  [/^deepslate$/, ["  ", "7", "7"]],
  [/^(gravel|cobble)/, ["\x7f\x7f", "7", "8"]],
  [/^grass_block$/, ["  ", "d", "d"]],
  [/^(dirt|farmland)/, ["  ", "c", "c"]],
  [/_(leaves|sapling)$/, ["\x7f\x7f", "5", "d"]],
  [/_(log|planks)$/, ["()", "1", "c"]],
  [/(chest|barrel)$/, ["[]", "f", "1"]],
  [/^water$/, ["~~", "3", "b"]],
  [/^lava$/, ["~~", "4", "e"]],
  [/^computer_/, [">_", "0", "f"]],
];
const OTHER_BLOCK: Tile = ["##", "8", "0"];
const HOLE: Tile = ["  ", "f", "f"];

const ARROWS: Record<Facing, string> = { north: "\x1e\x1e", east: "\x10\x10", south: "\x1f\x1f", west: "\x11\x11" };

/**
 * A turtle's layer seen from above, with north at the top, the turtle in the middle and a status line beneath.
 * It is drawn on a terminal, so any front end that can show a monitor can show it.
 */
export class TurtleMap {
  readonly terminal: Terminal;
  private readonly unwatch: (() => void)[];
  private stale = false;

  constructor(
    private readonly turtle: Turtle,
    { width, height }: Size,
  ) {
    this.terminal = new Terminal(width, height, true);
    const invalidate = (): void => this.invalidate();
    this.unwatch = [turtle.watch(invalidate), turtle.world.watch(invalidate)];
    this.draw();
  }

  resize({ width, height }: Size): void {
    if (width === this.terminal.width && height === this.terminal.height) return;
    this.terminal.resize(width, height);
    this.draw();
  }

  close(): void {
    for (const stop of this.unwatch) stop();
  }

  /** One action makes several changes, which need only one drawing. */
  private invalidate(): void {
    if (!this.stale) queueMicrotask(() => this.draw());
    this.stale = true;
  }

  private draw(): void {
    const { terminal } = this;
    const { position, facing, fuel } = this.turtle.state;
    const [x, y, z] = position;
    const columns = Math.ceil(terminal.width / TILE_WIDTH);
    const rows = terminal.height - 1;
    this.stale = false;
    for (let row = 0; row < rows; row++) {
      terminal.setCursor(0, row);
      for (let column = 0; column < columns; column++) {
        const [text, foreground, background] = this.tileAt([x + column - (columns >> 1), y, z + row - (rows >> 1)]);
        terminal.blit(text, foreground.repeat(TILE_WIDTH), background.repeat(TILE_WIDTH));
      }
    }
    terminal.setCursor(0, rows);
    terminal.clearLine();
    terminal.write(`${position.join(", ")} ${facing}  fuel ${fuel}`);
  }

  private tileAt(position: Position): Tile {
    const { world } = this.turtle;
    const block = world.blockAt(position);
    const occupant = world.occupantAt(position);
    if (occupant?.inventory) return [ARROWS[occupant.facing], "f", occupant === this.turtle ? "4" : "0"];
    if (block !== AIR) return lookUp(TILES, block) ?? OTHER_BLOCK;
    // Open air shows a dot in the colour of its floor, so that the edge of a pit can be seen.
    const floor = world.blockAt(step(position, "down"));
    // The turtle stays in the middle, so on flat ground only these crosses show that it moves.
    const mark = position[0] % 4 === 0 && position[2] % 4 === 0 ? "+ " : "\xb7 ";
    return floor === AIR ? HOLE : [mark, (lookUp(TILES, floor) ?? OTHER_BLOCK)[2], "f"];
  }
}
