/** Draws a match from above. Walls and zones are half-block pixels, which are about square; the rest are characters. */
import {
  boundsOf,
  CORE,
  distance,
  type Figure,
  figureColour,
  contains as isInside,
  type Picture,
  regularPolygon,
  type Scenery,
  type Sketch,
  type Sprite,
  shipColour,
  sidesOf,
  sketchColour,
  teamColour,
} from "../../../arena/index.js";
import { type Colour, contains, type Grid, type Point, type Rectangle } from "../raw/index.js";

const SPACE = 0x0b0e14;
const WALL = 0x44507a;
const BLAST = 0xffb454;
const SHIELD = 0x5c5420;
/** In pixels. */
const LONGEST_LINE = 1000;
const ARROWS = "→↘↓↙←↖↑↗";

const GLYPHS: Readonly<Partial<Record<Sprite[0], readonly [glyph: string, colour?: Colour]>>> = {
  Bullet: ["·", 0xffe08a],
  Burst: ["•", BLAST],
  Seeker: ["›", BLAST],
  Mine: ["¤"],
  SpyBug: ["°"],
  RepairItem: ["+", 0x6fdc8c],
  EnergyItem: ["ϟ", 0xffd166],
  TestItem: ["O"],
  ResourceItem: ["*"],
  Teleporter: ["◎", 0x4fd6d6],
  SpeedZone: ["»", 0xff7a6b],
  Asteroid: ["@", 0xb0a48f],
  SoccerBallItem: ["●", 0xffffff],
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

export interface Scene {
  readonly scenery: Scenery;
  readonly figures: readonly Figure[];
  readonly picture: Picture;
  readonly sketches: readonly Sketch[];
}

const dim = (colour: Colour): Colour => (colour >> 2) & 0x3f3f3f;

export class MapView {
  private ground = new Int32Array();
  private groundKey = "";
  private groundFigures: readonly Figure[] = [];
  private area: Rectangle = { x: 0, y: 0, width: 0, height: 0 };
  /** The level's point at the top left, and its units for one pixel. */
  private origin: Point = { x: 0, y: 0 };
  private scale = 1;

  draw(grid: Grid, camera: Camera, scene: Scene): void {
    const { scenery, figures, picture, sketches } = scene;
    const { ships, sprites, blasts } = picture;
    this.aim(camera, scene);
    const { area, ground } = this;
    for (let y = 0; y < area.height; y++) {
      for (let x = 0; x < area.width; x++) {
        const [upper, lower] = [ground[2 * y * area.width + x], ground[(2 * y + 1) * area.width + x]];
        grid.set(area.x + x, area.y + y, upper !== lower ? "▀" : upper === WALL ? "█" : " ", upper, lower);
      }
    }
    for (const figure of figures) this.drawDecoration(grid, figure, scenery);
    for (const sketch of sketches) this.drawSketch(grid, sketch, scenery);
    for (const [x, y] of blasts) this.put(grid, x, y, "✶", BLAST);
    for (const sprite of sprites) if (sprite[0] !== "FlagItem") this.drawSprite(grid, sprite, scenery);
    ships.forEach(([state, x, y, angle], index) => {
      if (state === "dead" || state === "removed") return;
      const colour = shipColour(scenery, picture, index);
      const arrow = ARROWS[Math.round((angle + 360) / 45) % 8];
      if (state === "cloak") this.put(grid, x, y, arrow, colour);
      else this.put(grid, x, y, arrow, state === "shield" ? SHIELD : SPACE, colour);
    });
    for (const sprite of sprites) if (sprite[0] === "FlagItem") this.drawSprite(grid, sprite, scenery);
  }

  private drawDecoration(grid: Grid, { form, shapes: [points], team, text = "" }: Figure, scenery: Scenery): void {
    const colour = teamColour(scenery, team);
    if (form === "text")
      this.label(grid, { x: (points[0].x + points[1].x) / 2, y: (points[0].y + points[1].y) / 2 }, text, colour);
    if (form === "line")
      for (const { from, to } of sidesOf(points).slice(0, -1)) this.line(grid, from, to, "·", colour);
  }

  private drawSketch(grid: Grid, { bot, drawings }: Sketch, scenery: Scenery): void {
    for (const { at, to, radius, text = "", colour = sketchColour(scenery, bot) } of drawings) {
      if (to) this.line(grid, at, to, "∙", colour);
      else if (radius === undefined) this.label(grid, at, text, colour);
      else for (const side of sidesOf(regularPolygon(at, radius, 24))) this.line(grid, side.from, side.to, "∙", colour);
    }
  }

  private drawSprite(grid: Grid, [kind, , x, y, angle, size, team]: Sprite, scenery: Scenery): void {
    const tint = teamColour(scenery, team);
    const out = (degrees: number, reach: number): Point => ({
      x: x + Math.cos((degrees * Math.PI) / 180) * reach,
      y: y + Math.sin((degrees * Math.PI) / 180) * reach,
    });
    if (kind === "ForceField") this.line(grid, out(angle, -size / 2), out(angle, size / 2), ":", tint);
    else if (kind === "CoreItem") {
      for (let panel = 0; panel < CORE.panels; panel++) {
        const middle = out(angle + ((panel + 0.5) * 360) / CORE.panels, CORE.radius);
        if (size & (1 << panel)) this.put(grid, middle.x, middle.y, "▫", tint);
      }
      this.put(grid, x, y, "◉", tint);
    } else if (kind === "FlagItem") {
      // A flag stands beside its place, so that it does not hide the ship that carries it.
      for (const [index, glyph] of [...`⚑${size > 1 ? size : ""}`].entries())
        this.put(grid, x + this.scale * (index + 1), y, glyph, tint);
    } else {
      const [glyph, colour = tint] = GLYPHS[kind] ?? ["?"];
      this.put(grid, x, y, glyph, size === 0 && kind !== "SpeedZone" ? dim(colour) : colour);
    }
  }

  /** Points about a pixel apart. */
  private along(from: Point, to: Point): Point[] {
    const steps = Math.min(LONGEST_LINE, Math.ceil(distance(from, to) / this.scale)) || 1;
    return Array.from({ length: steps + 1 }, (_, step) => ({
      x: from.x + ((to.x - from.x) * step) / steps,
      y: from.y + ((to.y - from.y) * step) / steps,
    }));
  }

  private line(grid: Grid, from: Point, to: Point, glyph: string, colour: Colour): void {
    for (const { x, y } of this.along(from, to)) this.put(grid, x, y, glyph, colour);
  }

  /** Only characters that are one cell wide, and that no terminal acts on, are shown as they are. */
  private label(grid: Grid, { x, y }: Point, text: string, colour: Colour): void {
    const glyphs = [...text.replace(/[^ -~\xa1-\xac\xae-\u024f]/gu, "?")];
    for (const [index, glyph] of glyphs.entries())
      this.put(grid, x + (index - glyphs.length / 2) * this.scale, y, glyph, colour);
  }

  private put(grid: Grid, levelX: number, levelY: number, glyph: string, colour: Colour, background?: Colour): void {
    const { area, origin, scale } = this;
    const [x, y] = [Math.floor((levelX - origin.x) / scale), Math.floor((levelY - origin.y) / scale / 2)];
    if (!contains(area, { x: area.x + x, y: area.y + y })) return;
    grid.set(area.x + x, area.y + y, glyph, colour, background ?? this.ground[(2 * y + 1) * area.width + x]);
  }

  /** The view moves by whole cells, so that walls do not shimmer and the ground can often be kept. */
  private aim({ area, zoom, focus }: Camera, { scenery, figures, picture }: Scene): void {
    const { left, top, right, bottom } = scenery.bounds;
    const scale = Math.max((right - left) / area.width, (bottom - top) / (2 * area.height)) / zoom;
    const centre = zoom === 1 ? { x: (left + right) / 2, y: (top + bottom) / 2 } : focus;
    const [column, row] = [Math.round(centre.x / scale - area.width / 2), Math.round(centre.y / scale - area.height)];
    const key = [column, row, scale, area.width, area.height, picture.nexus?.isOpen].join();
    const { groundFigures } = this;
    const isSame =
      figures.length === groundFigures.length && figures.every((figure, index) => figure === groundFigures[index]);
    if (key === this.groundKey && isSame) return;
    Object.assign(this, {
      area,
      scale,
      origin: { x: column * scale, y: row * scale },
      groundKey: key,
      groundFigures: figures,
    });
    this.ground = new Int32Array(area.width * area.height * 2).fill(SPACE);
    for (const figure of figures) {
      if (figure.form === "zone") this.fill(figure.shapes[0], dim(figureColour(scenery, picture, figure)));
    }
    for (const { form, shapes } of figures) if (form === "wall") for (const shape of shapes) this.fill(shape, WALL);
  }

  private fill(polygon: readonly Point[], colour: Colour): void {
    const { origin, scale, ground } = this;
    const [width, height] = [this.area.width, 2 * this.area.height];
    const corners = polygon.map(({ x, y }) => ({ x: (x - origin.x) / scale, y: (y - origin.y) / scale }));
    const box = boundsOf(corners);
    let isShown = false;
    for (let y = Math.max(0, Math.floor(box.top)); y < Math.min(height, box.bottom); y++) {
      for (let x = Math.max(0, Math.floor(box.left)); x < Math.min(width, box.right); x++) {
        // Four samples, so that a wall half a pixel thick still shows whole.
        const isCovered = SAMPLES.some(([dx, dy]) => isInside(corners, { x: x + dx, y: y + dy }));
        if (isCovered) ground[y * width + x] = colour;
        isShown ||= isCovered;
      }
    }
    if (isShown) return;
    // What is thinner than the samples are apart would fall between them.
    for (const side of sidesOf(polygon)) {
      for (const point of this.along(side.from, side.to)) {
        const [x, y] = [Math.floor((point.x - origin.x) / scale), Math.floor((point.y - origin.y) / scale)];
        if (x >= 0 && x < width && y >= 0 && y < height) ground[y * width + x] = colour;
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
