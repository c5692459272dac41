/** The walls, zones, lines and texts of a match, for the terminal and the browser to draw. */
import type { Game } from "./game/game.js";
import { Decoration, Shape, Wall } from "./game/thing.js";
import type { Figure } from "./replay.js";
import type { Polygon } from "./space/geometry.js";

const rounded = (polygon: Polygon): Polygon => polygon.map(({ x, y }) => ({ x: Math.round(x), y: Math.round(y) }));

const latest = new WeakMap<Shape, { readonly source: unknown; readonly figure: Figure }>();

/** It is the same object for as long as the shape has not changed. */
function figureOf(shape: Shape): Figure {
  const { kind, team } = shape;
  const source = shape instanceof Wall ? shape.solids : shape.outline;
  const text = shape instanceof Decoration && kind === "TextItem" ? shape.text : undefined;
  const known = latest.get(shape);
  if (known?.source === source && known.figure.team === team && known.figure.text === text) return known.figure;
  const form =
    shape instanceof Wall ? "wall" : shape instanceof Decoration ? (text === undefined ? "line" : "text") : "zone";
  const figure: Figure = {
    form,
    kind,
    team,
    shapes: (shape instanceof Wall ? shape.solids : [shape.outline]).map(rounded),
    text,
  };
  latest.set(shape, { source, figure });
  return figure;
}

export const figuresOf = ({ things }: Game): Figure[] =>
  things.filter((thing): thing is Shape => thing instanceof Shape && thing.outline.length > 0).map(figureOf);
