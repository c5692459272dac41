/** Draws a match from above. Walls and zones are half-block pixels, which are about square; the rest are characters. */
import { boundsOf, contains as isInside, type Picture, type Scenery, type Sprite } from "../../../arena/index.js";
import { type Colour, contains, type Grid, type Point, type Rectangle } from "../raw/index.js";

const SPACE = 0x0b0e14;
const WALL = 0x44507a;
const NEUTRAL = 0xc8ced9;
const BLAST = 0xffb454;
const SHIELD = 0x5c5420;
const ARROWS = "→↘↓↙←↖↑↗";

const GLYPHS: Readonly<Partial<Record<Sprite[0], readonly [glyph: string, colour?: Colour]>>> = {
  Bullet: ["·", 0xffe08a],
  Burst: ["•", BLAST],
  Seeker: ["›", BLAST],
  Mine: ["¤"],
  SpyBug: ["°"],
  FlagItem: ["⚑"],
  RepairItem: ["+", 0x6fdc8c],
  EnergyItem: ["ϟ", 0xffd166],
  TestItem: ["O"],
  ResourceItem: ["*"],
  Teleporter: ["◎", 0x4fd6d6],
  SpeedZone: ["»", 0xff7a6b],
  Turret: ["T"],
  ForceFieldProjector: ["▪"],
};

export interface Camera {
  readonly area: Rectangle;
  /** 1 shows the whole level. */
  readonly zoom: number;
  /** What a closer view is centred on. */
  readonly focus: Point;
}

const dim = (colour: Colour): Colour => (colour >> 2) & 0x3f3f3f;

export class MapView {
  private ground = new Int32Array();
  private groundKey = "";
  private area: Rectangle = { x: 0, y: 0, width: 0, height: 0 };
  /** The world's point at the top left, and its units for one pixel. */
  private origin: Point = { x: 0, y: 0 };
  private scale = 1;

  draw(grid: Grid, camera: Camera, scenery: Scenery, { ships, sprites, blasts }: Picture): void {
    this.aim(camera, scenery);
    const { area, ground } = this;
    for (let y = 0; y < area.height; y++) {
      for (let x = 0; x < area.width; x++) {
        const [upper, lower] = [ground[2 * y * area.width + x], ground[(2 * y + 1) * area.width + x]];
        grid.set(area.x + x, area.y + y, upper !== lower ? "▀" : upper === WALL ? "█" : " ", upper, lower);
      }
    }
    for (const [x, y] of blasts) this.put(grid, x, y, "✶", BLAST);
    for (const sprite of sprites) if (sprite[0] !== "FlagItem") this.drawSprite(grid, sprite, scenery);
    ships.forEach(([state, x, y, angle], index) => {
      if (state === "dead" || state === "removed") return;
      const { colour } = scenery.bots[index];
      const arrow = ARROWS[Math.round((angle + 360) / 45) % 8];
      if (state === "cloak") this.put(grid, x, y, arrow, colour);
      else this.put(grid, x, y, arrow, state === "shield" ? SHIELD : SPACE, colour);
    });
    for (const sprite of sprites) if (sprite[0] === "FlagItem") this.drawSprite(grid, sprite, scenery);
  }

  private drawSprite(grid: Grid, [kind, , x, y, angle, size, team]: Sprite, { teams }: Scenery): void {
    const teamColour = teams[team]?.colour ?? NEUTRAL;
    if (kind === "ForceField") {
      const [dx, dy] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
      for (let at = -size / 2; at < size / 2; at += this.scale)
        this.put(grid, x + dx * at, y + dy * at, ":", teamColour);
      return;
    }
    const [glyph, colour = teamColour] = GLYPHS[kind] ?? ["?"];
    // A flag stands beside its place, so that it does not hide the ship that carries it.
    this.put(
      grid,
      kind === "FlagItem" ? x + this.scale : x,
      y,
      glyph,
      size === 0 && kind !== "SpeedZone" ? dim(colour) : colour,
    );
  }

  private put(grid: Grid, worldX: number, worldY: number, glyph: string, colour: Colour, background?: Colour): void {
    const { area, origin, scale } = this;
    const [x, y] = [Math.floor((worldX - origin.x) / scale), Math.floor((worldY - origin.y) / scale / 2)];
    if (!contains(area, { x: area.x + x, y: area.y + y })) return;
    grid.set(area.x + x, area.y + y, glyph, colour, background ?? this.ground[(2 * y + 1) * area.width + x]);
  }

  /** The view moves by whole cells, so that walls do not shimmer and the ground can often be kept. */
  private aim({ area, zoom, focus }: Camera, scenery: Scenery): void {
    const { left, top, right, bottom } = scenery.bounds;
    const scale = Math.max((right - left) / area.width, (bottom - top) / (2 * area.height)) / zoom;
    const centre = zoom === 1 ? { x: (left + right) / 2, y: (top + bottom) / 2 } : focus;
    const [column, row] = [Math.round(centre.x / scale - area.width / 2), Math.round(centre.y / scale - area.height)];
    const key = [column, row, scale, area.width, area.height].join();
    if (key === this.groundKey) return;
    Object.assign(this, { area, scale, origin: { x: column * scale, y: row * scale }, groundKey: key });
    this.ground = new Int32Array(area.width * area.height * 2).fill(SPACE);
    for (const { outline, team } of scenery.zones) this.fill(outline, dim(scenery.teams[team]?.colour ?? NEUTRAL));
    for (const wall of scenery.walls) this.fill(wall, WALL);
  }

  private fill(polygon: readonly Point[], colour: Colour): void {
    const { origin, scale, ground } = this;
    const [width, height] = [this.area.width, 2 * this.area.height];
    const corners = polygon.map(({ x, y }) => ({ x: (x - origin.x) / scale, y: (y - origin.y) / scale }));
    const box = boundsOf(corners);
    for (let y = Math.max(0, Math.floor(box.top)); y < Math.min(height, box.bottom); y++) {
      for (let x = Math.max(0, Math.floor(box.left)); x < Math.min(width, box.right); x++) {
        // Four samples, so that a wall half a pixel thick still shows whole.
        const isCovered = SAMPLES.some(([dx, dy]) => isInside(corners, { x: x + dx, y: y + dy }));
        if (isCovered) ground[y * width + x] = colour;
      }
    }
  }
}

const SAMPLES = [
  [0.4, 0.15],
  [0.85, 0.4],
  [0.6, 0.85],
  [0.15, 0.6],
];
