/** The block world as a 3D view is sent it. */
import { type Chore, Chores } from "../../computer/index.js";
import { toUnicode } from "../../computer/terminal/index.js";
import { AIR } from "../../world/block.js";
import type { BlockWorld } from "../../world/block-world.js";
import { distanceBetween, isInWorld, type Position, positionsIn } from "../../world/position.js";
import type { Station } from "../station.js";
import { Journal } from "./journal.js";
import {
  type BlockView,
  CHUNK_SIDE,
  type ChunkView,
  type ComputerPlace,
  type PlayerCommands,
  type WorldChanges,
} from "./messages.js";
import { mayPace, userOf } from "./rights.js";

const MOST_CHANGES = 1024;
const ENTITY_RANGE = 48;

/** Only the latest steps of each trail are sent when there are more than this in all. */
const MOST_STEPS = 16_384;

class Palette {
  readonly blocks: BlockView[] = [{ name: AIR, state: {}, isFull: false }];
  private readonly indices = new Map<string, number>();

  constructor(private readonly world: BlockWorld) {}

  /** Computers move, and are sent apart, so their places count as air. */
  indexAt(position: Position): number {
    if (!isInWorld(position) || this.world.occupantAt(position)) return 0;
    const { text, name, state, isFull, isAir } = this.world.get(position);
    if (isAir) return 0;
    const index = this.indices.get(text) ?? this.blocks.push({ name, state, isFull }) - 1;
    this.indices.set(text, index);
    return index;
  }
}

/** Generating a chunk's terrain takes several slices, so it is read a layer at a time. */
function* readChunk(world: BlockWorld, [x, bottom, z]: Position): Chore<ChunkView> {
  const palette = new Palette(world);
  const runs: number[] = [];
  for (let y = bottom; y < bottom + CHUNK_SIDE; y++) {
    for (const position of positionsIn([x, y, z], [x + CHUNK_SIDE - 1, y, z + CHUNK_SIDE - 1])) {
      const index = palette.indexAt(position);
      if (runs.at(-2) === index) runs[runs.length - 1]++;
      else runs.push(index, 1);
    }
    yield;
  }
  return { palette: palette.blocks, runs };
}

export const viewChunk = ({ site, owner }: Station, { at }: PlayerCommands["viewChunk"]): Promise<ChunkView> =>
  new Chores(site.scheduler, owner).add(readChunk(site.world, at));

export function viewChanges(station: Station, command: PlayerCommands["viewChanges"]): WorldChanges {
  const { site } = station;
  site.journal ??= new Journal(site);
  const { world, journal } = site;
  const { cursor, positions, hasMore } = journal.read(command.since, MOST_CHANGES);
  const from = positions && command.since ? command.since[1] : -Infinity;
  // Of a stranger's computers, the player sees what a turtle could.
  const isOpen = (other: Station): boolean => world.trusts(userOf(other), userOf(station));
  const placed = site.stations.filter((each) => each.body || (each.computer.kind === "pocket" && isOpen(each)));
  const computers = placed.map((each): ComputerPlace => {
    const { computer, position: at, body, turtle } = each;
    const { id, kind, colour, isOn: on } = computer;
    const label = (isOpen(each) && computer.label) || "";
    const trail = turtle ? journal.trailOf(turtle, from, cursor[1]).slice(-Math.ceil(MOST_STEPS / placed.length)) : [];
    return { id, kind, colour, on, at, trail, label: toUnicode(label), facing: body?.facing ?? "north" };
  });
  const palette = new Palette(world);
  return {
    ...{ cursor, hasMore, computers, isReset: positions === undefined, palette: palette.blocks },
    blocks: (positions ?? []).map((position) => [position, palette.indexAt(position)]),
    entities: [
      ...world.mobs.all().map(({ name, position }) => ({ name, at: position, isItem: false })),
      ...world.litter.all().map(({ stack, position }) => ({ name: stack.name, at: position, isItem: true })),
    ].filter(({ at }) => distanceBetween(at, command.around ?? station.position) <= ENTITY_RANGE),
    speed: mayPace(station) ? site.pace?.speed : undefined,
  };
}
