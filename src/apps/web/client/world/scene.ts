/** The world in three dimensions. With three.js it is a chunk of its own, which loads when the view opens. */
import {
  BoxGeometry,
  Color,
  DirectionalLight,
  EdgesGeometry,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { CSS2DRenderer } from "three/addons/renderers/CSS2DRenderer.js";
import type { WorldChanges } from "../../../../site/player/messages.js";
import { ORIGIN, type Position } from "../../../../world/position.js";
import { onAbort } from "../ui/dom.js";
import type { Chunks } from "./chunks.js";
import { Figures, middleOf } from "./figures.js";
import { Terrain } from "./terrain.js";

/** A press that moves further than this many pixels is a drag. */
const CLICK_SLACK = 5;

/** A block that was clicked, and the place in front of the face that was hit. */
export interface Picked {
  readonly at: Position;
  readonly before: Position;
}

const cellOf = ({ x, y, z }: Vector3): Position => [Math.floor(x), Math.floor(y), Math.floor(z)];

/** It draws only when something has changed. */
export class WorldScene {
  /** The computer that the camera goes with. */
  following: number | undefined;
  private readonly renderer = new WebGLRenderer({ antialias: true });
  private readonly tags = new CSS2DRenderer();
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(50, 1, 0.2, 600);
  private readonly controls = new OrbitControls(this.camera, this.renderer.domElement);
  private readonly terrain: Terrain;
  private readonly figures = new Figures();
  private readonly outline = new LineSegments(
    new EdgesGeometry(new BoxGeometry(1.02, 1.02, 1.02)),
    new LineBasicMaterial({ color: 0xffffff, depthTest: false, transparent: true }),
  );
  private isStale = true;
  private lastFrame = 0;

  /** Throws if the browser has no WebGL. */
  constructor(holder: HTMLElement, chunks: Chunks, onPick: (picked: Picked | undefined) => void, signal: AbortSignal) {
    const { renderer, tags, scene, camera, controls, figures, outline } = this;
    const canvas = renderer.domElement;
    const sun = new DirectionalLight(0xffffff, 1.4);
    sun.position.set(0.4, 1, 0.7);
    this.terrain = new Terrain(chunks);
    outline.visible = false;
    scene.background = new Color(0x1b2334);
    scene.add(this.terrain, figures, outline, sun, new HemisphereLight(0xffffff, 0x606070, 1.8));
    controls.target.copy(middleOf(ORIGIN));
    camera.position.copy(controls.target).add(new Vector3(7, 9, 12));
    Object.assign(controls, { minDistance: 2, maxDistance: 160, screenSpacePanning: false });
    controls.addEventListener("change", this.invalidate);
    controls.listenToKeyEvents(canvas);
    Object.assign(canvas, { tabIndex: 0, ariaLabel: "The world" });
    tags.domElement.className = "name-tags";
    holder.prepend(canvas, tags.domElement);

    const pressed = new Vector2();
    canvas.addEventListener("pointerdown", ({ offsetX, offsetY }) => pressed.set(offsetX, offsetY));
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      if (pressed.distanceTo(new Vector2(offsetX, offsetY)) <= CLICK_SLACK) onPick(this.pick(offsetX, offsetY));
    });
    const sizes = new ResizeObserver(() => this.resize(holder.clientWidth, holder.clientHeight));
    sizes.observe(holder);
    renderer.setAnimationLoop((time) => this.frame(time));
    onAbort(signal, () => {
      sizes.disconnect();
      for (const part of [this.terrain, figures]) part.close();
      controls.dispose();
      renderer.setAnimationLoop(null);
      renderer.dispose();
      // A browser allows a page only a few contexts.
      renderer.forceContextLoss();
    });
  }

  /** The block that the camera orbits. */
  get centre(): Position {
    return cellOf(this.controls.target);
  }

  update(changes: WorldChanges): void {
    if (this.figures.update(changes)) this.invalidate();
    this.follow();
  }

  cutAbove(height: number): void {
    this.terrain.cutAbove(height);
    this.figures.cutAbove(height);
  }

  showTrails(isShown: boolean): void {
    this.figures.trails.visible = isShown;
    this.invalidate();
  }

  mark(at: Position | undefined): void {
    this.outline.visible = at !== undefined;
    if (at) this.outline.position.copy(middleOf(at));
    this.invalidate();
  }

  lookAt(at: Position): void {
    this.moveCentre(middleOf(at));
  }

  private readonly invalidate = (): void => {
    this.isStale = true;
  };

  private moveCentre(point: Vector3): void {
    const { camera, controls } = this;
    camera.position.add(point).sub(controls.target);
    controls.target.copy(point);
    controls.update();
  }

  private follow(): void {
    const followed = this.following === undefined ? undefined : this.figures.positionOf(this.following);
    this.controls.enablePan = followed === undefined;
    if (followed && !followed.equals(this.controls.target)) this.moveCentre(followed);
  }

  private resize(width: number, height: number): void {
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.tags.setSize(width, height);
    this.camera.aspect = width / Math.max(1, height);
    this.camera.updateProjectionMatrix();
    this.invalidate();
  }

  private frame(time: number): void {
    const changes = [this.terrain.update(time - this.lastFrame), this.figures.glide(time - this.lastFrame)];
    this.lastFrame = time;
    this.follow();
    if (!this.isStale && !changes.includes(true)) return;
    this.isStale = false;
    for (const renderer of [this.renderer, this.tags]) renderer.render(this.scene, this.camera);
  }

  private pick(x: number, y: number): Picked | undefined {
    const { clientWidth, clientHeight } = this.renderer.domElement;
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.camera);
    const [hit] = caster.intersectObjects([
      this.terrain,
      ...this.figures.bodies.children.filter(({ visible }) => visible),
    ]);
    if (!hit?.face) return undefined;
    const { object, point, face } = hit;
    const normal = face.normal.clone().transformDirection(object.matrixWorld).round();
    const inside =
      object.parent === this.terrain ? point.addScaledVector(normal, -0.01) : (object.parent?.position ?? point);
    return { at: cellOf(inside), before: cellOf(inside.clone().add(normal)) };
  }
}
