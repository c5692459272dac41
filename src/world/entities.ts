/** Minecraft's target selectors. The entities in this world are mobs, and items that lie on the ground. */
import { LuaError } from "../lua/index.js";
import type { BlockWorld } from "./block-world.js";
import { qualify, titleOf } from "./items.js";
import type { Position } from "./position.js";

const ITEM = "minecraft:item";
const SELECTOR = /^@([aeprs])(?:\[(.*)\])?$/;
/** A player's name, or an entity's id. */
const NAME = /^[\w.+-]{1,36}$/;
const RANGE = /^(\d+(?:\.\d+)?)?(\.\.)?(\d+(?:\.\d+)?)?$/;

const invalid = (problem: string): LuaError => new LuaError(`Invalid entity selector: ${problem}`);

interface Candidate {
  readonly name: string;
  readonly displayName: string;
  readonly distance: number;
}

function numberIn(text: string): number {
  if (!/^-?\d+(\.\d+)?$/.test(text)) throw invalid(`'${text}' is not a number`);
  return Number(text);
}

function filterOf(option: string, text: string): (candidate: Candidate) => boolean {
  const isNegated = text.startsWith("!");
  const wanted = text.replace(/^!/, "").replace(/^"(.*)"$/, "$1");
  if (option === "type") return ({ name }) => (qualify(wanted) === name) !== isNegated;
  if (option === "name") return ({ displayName }) => (displayName === wanted) !== isNegated;
  if (option === "tag" || option === "team") return () => (wanted === "") !== isNegated;
  if (option !== "distance") throw invalid(`unsupported option '${option}'`);
  const [range, least = "0", dots, most = dots ? "Infinity" : least] = RANGE.exec(text) ?? [];
  if (!range) throw invalid(`'${text}' is not a range`);
  return ({ distance }) => distance >= Number(least) && distance <= Number(most);
}

/** The details of the entities that a selector finds from a command computer's place. */
export function findEntities({ litter, mobs, catalog }: BlockWorld, selector: string, from: Position) {
  const [, kind, options = ""] = SELECTOR.exec(selector) ?? [];
  if (!kind && !NAME.test(selector)) throw invalid("expected a name, or one of @a, @e, @p, @r and @s");
  const origin = from.map((coordinate) => coordinate + 0.5);
  const filters = [];
  let [limit, order] = [Infinity, 0];
  for (const pair of options.split(",").filter((part) => part.trim() !== "")) {
    const [option, text = ""] = pair.split("=").map((part) => part.trim());
    if (/^[xyz]$/.test(option)) origin["xyz".indexOf(option)] = numberIn(text);
    else if (option === "limit") limit = numberIn(text);
    else if (option === "sort") order = Number(text === "nearest") - Number(text === "furthest");
    else filters.push(filterOf(option, text));
  }
  const entities = [
    ...mobs.all().map(({ name, position }) => ({ name, position, displayName: titleOf(name) })),
    ...litter
      .all()
      .map(({ stack, position }) => ({ name: ITEM, position, displayName: catalog.detailsOf(stack).displayName })),
  ];
  const candidates = (kind === "e" ? entities : []).map(({ position: [x, y, z], name, displayName }) => ({
    name,
    displayName,
    distance: Math.sqrt((x + 0.5 - origin[0]) ** 2 + (y - origin[1]) ** 2 + (z + 0.5 - origin[2]) ** 2),
  }));
  return filters
    .reduce((kept, filter) => kept.filter(filter), candidates)
    .sort((one, other) => order * (one.distance - other.distance))
    .slice(0, limit)
    .map(({ name, displayName }) => ({ name, displayName, tags: {} }));
}
