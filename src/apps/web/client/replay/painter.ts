/** Draws one moment of a match on a canvas. */

import { CORE, figureColour, shipColour, sketchColour, teamColour } from "../../../../arena/captions.js";
import type { Figure, Picture, Scenery, ShipPicture, Sketch, Sprite } from "../../../../arena/replay.js";
import type { Polygon } from "../../../../arena/space/geometry.js";
import { cssColour } from "../ui/dom.js";

/** The width that a view of one bot shows, which is about what that bot can see. */
const CLOSE_VIEW = 1700;

const circle = (radius: number): string =>
  `M${radius} 0A${radius} ${radius} 0 1 0 ${-radius} 0A${radius} ${radius} 0 1 0 ${radius} 0`;

interface Look {
  /** An SVG path in the level's units, pointing along the x axis. */
  readonly path: string;
  /** By default, that of its team. */
  readonly colour?: string;
  readonly turns?: boolean;
}

const LOOKS: Readonly<Partial<Record<Sprite[0], Look>>> = {
  Bullet: { path: "M-16 0H6", colour: "#ffe08a", turns: true },
  Burst: { path: circle(9), colour: "#ffb454" },
  Seeker: { path: "M-12 -6L10 0L-12 6Z", colour: "#ffb454", turns: true },
  Mine: { path: `${circle(8)}M-15 0H15M0 -15V15` },
  SpyBug: { path: circle(7) },
  FlagItem: { path: "M-12 26V-30L28 -15L-12 0" },
  RepairItem: { path: "M-20 -20H20V20H-20ZM-11 0H11M0 -11V11", colour: "#6fdc8c" },
  EnergyItem: { path: "M6 -22L-14 4H-1L-6 22L14 -4H1Z", colour: "#ffd166" },
  TestItem: { path: "M60 0L37 47L-13 58L-54 26V-26L-13 -58L37 -47Z" },
  ResourceItem: { path: "M0 -20L6 -6L20 0L6 6L0 20L-6 6L-20 0L-6 -6Z" },
  Teleporter: { path: circle(72) + circle(46) + circle(20), colour: "#4fd6d6" },
  SpeedZone: { path: "M4 -20L26 0L4 20M36 -20L58 0L36 20", colour: "#ff9f43", turns: true },
  SoccerBallItem: {
    path: `${circle(30)}M0 -13L12 -4L8 11H-8L-12 -4ZM0 -13V-30M12 -4L29 -9M8 11L18 24M-8 11L-18 24M-12 -4L-29 -9`,
    colour: "#ffffff",
  },
  Turret: { path: `${circle(24)}M0 0H50`, turns: true },
  ForceFieldProjector: { path: "M0 -14L20 0L0 14Z", turns: true },
};

const PATHS = new Map(Object.entries(LOOKS).map(([kind, { path }]) => [kind, new Path2D(path)]));
const HULL = new Path2D("M26 0L-18 19L-9 0L-18 -19Z");
/** Of radius 100. */
const ROCK = "M100 5L72 62L38 66L12 98L-52 84L-66 44L-100 14L-78 -58L-30 -70L-8 -100L58 -80L66 -42Z";
const SHIELD = new Path2D(circle(34));

const lineThrough = (points: Polygon): string => `M${points.map(({ x, y }) => `${x} ${y}`).join("L")}`;

const figurePaths = new WeakMap<Figure, Path2D[]>();

function pathsOf(figure: Figure): Path2D[] {
  const end = figure.form === "line" ? "" : "Z";
  const paths = figurePaths.get(figure) ?? figure.shapes.map((points) => new Path2D(lineThrough(points) + end));
  figurePaths.set(figure, paths);
  return paths;
}

/** The panels that a core has left. */
function panelsOf(bits: number): Path2D {
  const corner = (index: number) => {
    const angle = (index * 2 * Math.PI) / CORE.panels;
    return { x: Math.cos(angle) * CORE.radius, y: Math.sin(angle) * CORE.radius };
  };
  const panels = Array.from({ length: CORE.panels }, (_, index) => index).filter((index) => bits & (1 << index));
  return new Path2D(panels.map((index) => lineThrough([corner(index + 0.06), corner(index + 0.94)])).join(""));
}

/** A blast, and how far through fading it is, from 0 to 1. */
export type Flash = readonly [x: number, y: number, radius: number, age: number];

export interface Moment {
  readonly picture: Picture;
  readonly figures: readonly Figure[];
  readonly sketches: readonly Sketch[];
  readonly flashes: readonly Flash[];
}

export class Painter {
  private readonly context: CanvasRenderingContext2D;
  /** The level's units in one CSS pixel. */
  private unit = 1;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly scenery: Scenery,
  ) {
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  paint({ picture, figures, sketches, flashes }: Moment, followed: number | undefined): void {
    const { context } = this;
    this.aim(followed === undefined ? undefined : picture.ships[followed]);
    context.lineJoin = context.lineCap = "round";
    for (const figure of figures) this.paintFigure(figure, picture);
    const walls = figures.filter(({ form }) => form === "wall").flatMap(pathsOf);
    // Every outline goes under every filling, so that walls which overlap look like one.
    context.lineWidth = 3 * this.unit;
    context.strokeStyle = "#5b6fb5";
    context.fillStyle = "#1b2238";
    for (const wall of walls) context.stroke(wall);
    context.lineWidth = this.unit;
    context.strokeStyle = context.fillStyle;
    for (const wall of walls) {
      context.fill(wall);
      context.stroke(wall);
    }

    for (const sprite of picture.sprites) this.paintSprite(sprite);
    for (const [index, ship] of picture.ships.entries())
      this.paintShip(ship, index, shipColour(this.scenery, picture, index));
    for (const sketch of sketches) this.paintSketch(sketch);
    for (const [x, y, radius, age] of flashes) {
      this.at(x, y, 0, 1 - age, () => this.shape(new Path2D(circle(radius * Math.sqrt(age))), "#ffb454", 0.25));
    }
  }

  private aim(ship: ShipPicture | undefined): void {
    const { canvas, context } = this;
    const { left, top, right, bottom } = this.scenery.bounds;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    // Setting the size also clears the canvas.
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const whole = Math.max((right - left) / width, (bottom - top) / height);
    this.unit = ship ? Math.min(whole, CLOSE_VIEW / width) : whole;
    const [x, y] = ship ? [ship[1], ship[2]] : [(left + right) / 2, (top + bottom) / 2];
    const scale = devicePixelRatio / this.unit;
    context.setTransform(scale, 0, 0, scale, canvas.width / 2 - x * scale, canvas.height / 2 - y * scale);
  }

  private paintFigure(figure: Figure, picture: Picture): void {
    const { form, kind, shapes, text = "" } = figure;
    const tint = cssColour(figureColour(this.scenery, picture, figure));
    if (form === "zone")
      this.shape(pathsOf(figure)[0], tint, kind === "GoalZone" || kind === "NexusZone" ? 0.3 : 0.1, 1);
    if (form === "line") this.shape(pathsOf(figure)[0], tint, 0, 1);
    if (form !== "text") return;
    const { context } = this;
    const [{ x, y }, end] = shapes[0];
    context.font = "100px system-ui, sans-serif";
    const scale = Math.hypot(end.x - x, end.y - y) / (context.measureText(text).width || 1);
    this.at(x, y, (Math.atan2(end.y - y, end.x - x) * 180) / Math.PI, 0.5, () => {
      context.scale(scale, scale);
      context.textAlign = "left";
      context.fillStyle = tint;
      context.fillText(text, 0, 0);
    });
  }

  private paintSketch({ bot, drawings }: Sketch): void {
    for (const { at, to, radius, text = "", colour = sketchColour(this.scenery, bot) } of drawings) {
      if (to) this.shape(new Path2D(lineThrough([at, to])), cssColour(colour), 0, 1);
      else if (radius === undefined) this.label(text, at.x, at.y, cssColour(colour));
      else this.at(at.x, at.y, 0, 1, () => this.shape(new Path2D(circle(radius)), cssColour(colour), 0, 1));
    }
  }

  private paintSprite([kind, , x, y, angle, size, team]: Sprite): void {
    if (kind === "ForceField") {
      this.at(x, y, angle, 0.8, () => this.shape(new Path2D(`M${-size / 2} 0h${size}`), this.colourOf(team), 0, 2.5));
      return;
    }
    if (kind === "CoreItem") {
      this.at(x, y, angle, 1, () => {
        this.shape(panelsOf(size), this.colourOf(team), 0, 4);
        this.shape(new Path2D(circle(36)), this.colourOf(team), 0.6);
      });
      return;
    }
    if (kind === "Asteroid") {
      const rock = new Path2D();
      rock.addPath(new Path2D(ROCK), new DOMMatrix().scale(size / 100));
      this.at(x, y, angle, 1, () => this.shape(rock, team < 0 ? "#b0a48f" : this.colourOf(team), 0.15));
      return;
    }
    if (kind === "FlagItem" && size > 1) this.label(String(size), x + 40, y - 16, this.colourOf(team));
    const [look, path] = [LOOKS[kind], PATHS.get(kind)];
    if (!look || !path) return;
    const isBroken = size === 0 && kind !== "SpeedZone";
    const filling = kind === "FlagItem" ? 0.7 : kind === "SpeedZone" ? 0 : 0.15;
    this.at(x, y, look.turns ? angle : 0, isBroken ? 0.3 : 1, () =>
      this.shape(path, look.colour ?? this.colourOf(team), filling),
    );
  }

  private paintShip([state, x, y, angle, health]: ShipPicture, index: number, colour: number): void {
    if (state === "dead" || state === "removed") return;
    const { context, unit } = this;
    this.at(x, y, angle, state === "cloak" ? 0.3 : 1, () => {
      context.shadowColor = cssColour(colour);
      context.shadowBlur = 12;
      this.shape(HULL, cssColour(colour), 0.15 + (0.7 * health) / 100);
      if (state === "shield") this.shape(SHIELD, "#ffe08a", 0.1);
    });
    this.label(this.scenery.bots[index].name, x, y + 38 + 12 * unit, cssColour(colour));
  }

  private label(text: string, x: number, y: number, colour: string): void {
    const { context } = this;
    context.font = `${12 * this.unit}px system-ui, sans-serif`;
    context.textAlign = "center";
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }

  private at(x: number, y: number, degrees: number, opacity: number, paint: () => void): void {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.rotate((degrees * Math.PI) / 180);
    context.globalAlpha = opacity;
    paint();
    context.restore();
  }

  private shape(path: Path2D, colour: string, filling: number, pixels = 1.6): void {
    const { context } = this;
    context.fillStyle =
      colour +
      Math.round(filling * 255)
        .toString(16)
        .padStart(2, "0");
    context.strokeStyle = colour;
    context.lineWidth = pixels * this.unit;
    context.fill(path);
    context.stroke(path);
  }

  private colourOf(team: number): string {
    return cssColour(teamColour(this.scenery, team));
  }
}
