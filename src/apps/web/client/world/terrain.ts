/** Turns chunks into meshes of the faces that can be seen. Light is baked into their colours. */
import { BufferAttribute, BufferGeometry, Color, Group, Mesh, MeshBasicMaterial } from "three";
import { CHUNK_SIDE } from "../../../../site/player/messages.js";
import { type Direction, HIGHEST_Y, type Position, positionKey, step } from "../../../../world/position.js";
import type { Chunk, Chunks } from "./chunks.js";
import type { Box, Look } from "./looks.js";

/** Each corner picks, for each axis, the low or the high side of a box. They go anticlockwise, seen from outside. */
const FACES = (
  [
    ["up", 1, "010 011 111 110"],
    ["down", 0.35, "000 100 101 001"],
    ["north", 0.62, "000 010 110 100"],
    ["south", 0.72, "001 101 111 011"],
    ["west", 0.46, "000 001 011 010"],
    ["east", 0.52, "100 110 111 101"],
  ] as [Direction, number, string][]
).map(([direction, light, corners]) => ({
  direction,
  light,
  normal: step([0, 0, 0], direction),
  corners: corners.split(" ").map((corner) => [...corner].map(Number)),
}));

type Face = (typeof FACES)[number];

/** The inside of the ground, where it has been cut, is darker than what lies open. */
const CUT_LIGHT = 0.4;
const CORNER_SHADE = 0.2;
const GRAIN = 0.1;
const LONGEST_BUILD_MS = 100;

const SOLID = new MeshBasicMaterial({ vertexColors: true });
const CLEAR = new MeshBasicMaterial({ vertexColors: true, transparent: true, opacity: 0.6, depthWrite: false });

const hides = (look: Look | undefined): boolean => look?.isCube === true && !look.isClear;

/** From 0 to 1, and always the same for a place. It lets the eye count blocks of one colour. */
const grainAt = ([x, y, z]: Position): number =>
  (Math.imul(Math.imul(x, 73_856_093) ^ Math.imul(y, 19_349_663) ^ Math.imul(z, 83_492_791), 0x9e3779b1) >>> 24) / 255;

class Quads {
  private readonly positions: number[] = [];
  private readonly colours: number[] = [];
  private readonly indices: number[] = [];

  add(cell: Position, box: Box, { corners }: Face, colour: Color, lights: readonly number[]): void {
    const first = this.positions.length / 3;
    for (const [index, corner] of corners.entries()) {
      for (const axis of [0, 1, 2]) this.positions.push(cell[axis] + box[axis + 3 * corner[axis]] / 16);
      this.colours.push(colour.r * lights[index], colour.g * lights[index], colour.b * lights[index]);
    }
    this.indices.push(first, first + 1, first + 2, first, first + 2, first + 3);
  }

  toMeshes(material: MeshBasicMaterial): Mesh[] {
    if (this.indices.length === 0) return [];
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(new Float32Array(this.positions), 3))
      .setAttribute("color", new BufferAttribute(new Float32Array(this.colours), 3))
      .setIndex(this.indices);
    return [new Mesh(geometry, material)];
  }
}

export class Terrain extends Group {
  private top = HIGHEST_Y;
  private readonly meshes = new Map<string, Mesh[]>();

  constructor(private readonly chunks: Chunks) {
    super();
  }

  /** Hides every layer above a height. */
  cutAbove(top: number): void {
    const [low, high] = [Math.min(top, this.top), Math.max(top, this.top)];
    if (low === high) return;
    this.top = top;
    for (const { at } of this.chunks.byKey.values()) {
      if (at[1] <= high && at[1] + CHUNK_SIDE > low) this.chunks.changed.add(positionKey(at));
    }
  }

  /** Builds what has changed, for a part of the time that the last frame took. Answers whether there was anything. */
  update(frameMs: number): boolean {
    const { changed } = this.chunks;
    const hadWork = changed.size > 0;
    const end = performance.now() + Math.min(frameMs / 2, LONGEST_BUILD_MS);
    for (const key of changed) {
      changed.delete(key);
      this.drop(key);
      const chunk = this.chunks.byKey.get(key);
      if (chunk) this.meshes.set(key, this.build(chunk));
      if (performance.now() > end) break;
    }
    return hadWork;
  }

  close(): void {
    for (const key of this.meshes.keys()) this.drop(key);
  }

  private drop(key: string): void {
    for (const mesh of this.meshes.get(key) ?? []) mesh.removeFromParent().geometry.dispose();
    this.meshes.delete(key);
  }

  private build({ at, cells }: Chunk): Mesh[] {
    const [solid, clear] = [new Quads(), new Quads()];
    const colour = new Color();
    const lookIn = (x: number, y: number, z: number): Look | undefined =>
      (x | y | z) & -CHUNK_SIDE
        ? this.chunks.lookAt([at[0] + x, at[1] + y, at[2] + z])
        : cells[x + CHUNK_SIDE * (z + CHUNK_SIDE * y)];
    const shownIn = (x: number, y: number, z: number): Look | undefined =>
      at[1] + y > this.top ? undefined : lookIn(x, y, z);

    for (const [index, look] of cells.entries()) {
      if (look.boxes.length === 0) continue;
      const [x, y, z] = [
        index % CHUNK_SIDE,
        Math.floor(index / CHUNK_SIDE ** 2),
        Math.floor(index / CHUNK_SIDE) % CHUNK_SIDE,
      ];
      if (at[1] + y > this.top) break;
      for (const face of FACES) {
        const [dx, dy, dz] = face.normal;
        const beside = shownIn(x + dx, y + dy, z + dz);
        if (look.isCube && (hides(beside) || (beside?.isCube && beside.name === look.name))) continue;
        const isCut = look.isCube && hides(lookIn(x + dx, y + dy, z + dz));
        const light = face.light * (isCut ? CUT_LIGHT : 1) * (1 - GRAIN * grainAt([at[0] + x, at[1] + y, at[2] + z]));
        const lights = face.corners.map((corner) => {
          // The blocks that stand round a corner, in the layer in front of the face, shade it.
          const [cx, cy, cz] = corner.map((side, axis) => face.normal[axis] || 2 * side - 1);
          const around = [
            [cx, cy, cz],
            [dx, cy, cz],
            [cx, dy, cz],
            [cx, cy, dz],
          ].filter((_, axis) => !face.normal[axis - 1]);
          const count = look.isCube
            ? around.filter(([ax, ay, az]) => hides(shownIn(x + ax, y + ay, z + az))).length
            : 0;
          return light * (1 - CORNER_SHADE * count);
        });
        colour.setHex(look.faces?.[face.direction] ?? look.colour);
        for (const box of look.boxes) (look.isClear ? clear : solid).add([x, y, z], box, face, colour, lights);
      }
    }
    const meshes = [...solid.toMeshes(SOLID), ...clear.toMeshes(CLEAR)];
    for (const mesh of meshes) this.add(mesh.translateX(at[0]).translateY(at[1]).translateZ(at[2]));
    return meshes;
  }
}
