/** What stands or moves in the world apart from its blocks: computers with their names and trails, animals and items. */
import {
  BoxGeometry,
  BufferGeometry,
  Color,
  Group,
  Line,
  LineBasicMaterial,
  Mesh,
  MeshLambertMaterial,
  Vector3,
} from "three";
import { CSS2DObject } from "three/addons/renderers/CSS2DRenderer.js";
import type { ComputerPlace, WorldChanges } from "../../../../site/player/messages.js";
import { FACINGS, type Position } from "../../../../world/position.js";
import { computerName } from "../computers/remote.js";
import { span } from "../ui/dom.js";
import { colourOf } from "./colours.js";

const LONGEST_TRAIL = 4096;

/** A figure covers about two thirds of the way to its place in this long. */
const GLIDE_MS = 90;

const SIZES = { turtle: [0.76, 0.76, 0.76], computer: [1, 1, 1], command: [1, 1, 1], pocket: [0.4, 0.55, 0.08] };

const UNIT = new BoxGeometry();
const materials = new Map<number, MeshLambertMaterial>();

export const middleOf = (at: Position): Vector3 => new Vector3(...at).addScalar(0.5);

function block(colour: number, [width, height, depth]: readonly number[]): Mesh {
  const material = materials.get(colour) ?? new MeshLambertMaterial({ color: colour });
  materials.set(colour, material);
  const mesh = new Mesh(UNIT, material);
  mesh.scale.set(width, height, depth);
  return mesh;
}

/** It faces north until it is turned. */
class ComputerFigure extends Group {
  readonly trail: Line<BufferGeometry, LineBasicMaterial>;
  private readonly tag = span("name-tag");
  private readonly light: Mesh;
  private steps: Position[] = [];

  constructor(public place: ComputerPlace) {
    super();
    const [width, height, depth] = SIZES[place.kind];
    const screen = block(0x16181e, [width * 0.74, height * 0.42, 0.04]).translateY(height * 0.14);
    this.light = block(0x7fd07a, [width * 0.16, height * 0.08, 0.06]).translateY(height * 0.14);
    this.add(block(colourOf(place.colour ? "computer_advanced" : "computer"), [width, height, depth]));
    this.add(screen.translateZ(-depth / 2), this.light.translateZ(-depth / 2), new CSS2DObject(this.tag).translateY(1));
    const color = new Color().setHSL((0.9 + place.id * 0.382) % 1, 0.9, 0.65);
    // It shows through the ground, which is where most turtles work.
    this.trail = new Line(new BufferGeometry(), new LineBasicMaterial({ color, depthTest: false, transparent: true }));
    this.tag.style.borderColor = color.getStyle();
    this.position.copy(middleOf(place.at));
  }

  update(place: ComputerPlace, isReset: boolean): void {
    this.place = place;
    this.light.visible = place.on;
    this.tag.textContent = computerName(place);
    if (!isReset && place.trail.length === 0) return;
    this.steps = [...(isReset ? [] : this.steps), ...place.trail].slice(-LONGEST_TRAIL);
    // Far from the origin, only distances from a near point fit the floats of a graphics card.
    const origin = this.trail.position.copy(middleOf(place.at));
    this.trail.geometry.dispose();
    this.trail.geometry = new BufferGeometry().setFromPoints(this.steps.map((at) => middleOf(at).sub(origin)));
  }

  /** Answers whether it moved. */
  glide(share: number): boolean {
    const goal = middleOf(this.place.at);
    const angle = (-FACINGS.indexOf(this.place.facing) * Math.PI) / 2 - this.rotation.y;
    const turn = Math.atan2(Math.sin(angle), Math.cos(angle));
    if (this.position.distanceTo(goal) + Math.abs(turn) < 0.005) return false;
    this.position.lerp(goal, share);
    this.rotation.y += turn * share;
    return true;
  }

  close(): void {
    this.tag.remove();
    this.removeFromParent();
    this.trail.removeFromParent().geometry.dispose();
    this.trail.material.dispose();
  }
}

export class Figures extends Group {
  readonly bodies = new Group();
  readonly trails = new Group();
  private readonly entities = new Group();
  private readonly computers = new Map<number, ComputerFigure>();
  private shown = "";

  constructor() {
    super();
    this.add(this.bodies, this.trails, this.entities);
  }

  positionOf(id: number): Vector3 | undefined {
    return this.computers.get(id)?.position;
  }

  /** Answers whether anything looks different. */
  update({ computers, entities, isReset }: WorldChanges): boolean {
    const shown = JSON.stringify([computers, entities]);
    if (shown === this.shown && !isReset && computers.every(({ trail }) => trail.length === 0)) return false;
    this.shown = shown;
    const ids = new Set(computers.map(({ id }) => id));
    for (const [id, figure] of this.computers) if (!ids.has(id) && this.computers.delete(id)) figure.close();
    for (const place of computers) (this.computers.get(place.id) ?? this.addComputer(place)).update(place, isReset);
    this.entities.clear();
    for (const { name, at, isItem } of entities) {
      const size = isItem ? 0.25 : 0.7;
      const mesh = block(colourOf(name), [size, size, size]).rotateY(isItem ? 0.6 : 0);
      mesh.position.copy(middleOf(at)).y -= (1 - size) / 2;
      this.entities.add(mesh);
    }
    return true;
  }

  /** Hides those above a height, where they would float over the cut. */
  cutAbove(height: number): void {
    for (const figure of this.computers.values()) figure.visible = figure.place.at[1] <= height;
    for (const entity of this.entities.children) entity.visible = entity.position.y < height + 1;
  }

  /** Answers whether anything moved. */
  glide(milliseconds: number): boolean {
    const share = 1 - Math.exp(-milliseconds / GLIDE_MS);
    return [...this.computers.values()].filter((figure) => figure.glide(share)).length > 0;
  }

  close(): void {
    for (const figure of this.computers.values()) figure.close();
  }

  private addComputer(place: ComputerPlace): ComputerFigure {
    const figure = new ComputerFigure(place);
    this.computers.set(place.id, figure);
    this.bodies.add(figure);
    this.trails.add(figure.trail);
    return figure;
  }
}
