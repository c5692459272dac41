/** The 3D view of one computer's world, with its controls and the panel that shows what was clicked. */
import type { ComputerPlace, Target, WorldChanges } from "../../../../site/player/messages.js";
import { HIGHEST_Y, LOWEST_Y, type Position } from "../../../../world/position.js";
import { Remote } from "../computers/remote.js";
import { button, select } from "../ui/controls.js";
import { box, type Child, element, fill, span } from "../ui/dom.js";
import { Feed, type FeedListener } from "./feed.js";
import { inspector } from "./inspector.js";
import { WorldScene } from "./scene.js";

const SPEEDS = { Pause: 0, "1×": 1, "4×": 4, "16×": 16, "64×": 64 };
const HINT =
  "Click a block to inspect it. Drag to orbit, and scroll to zoom. When you follow nobody, drag with the right button to move.";

const labelled = (label: string, ...controls: Child[]): HTMLElement =>
  element("label", { className: "row" }, span("muted", label), ...controls);

export class WorldView implements FeedListener {
  readonly element: HTMLElement;
  private readonly scene: WorldScene;
  private readonly stage = box("stage");
  private readonly note = span("stage-note");
  private readonly details = box("stack");
  private readonly followed = select({ "": "Nobody" } as Record<string, string>);
  private readonly cut = select({ none: "Nothing", followed: "Above the followed", height: "Above a height" });
  private readonly height = element("input", {
    type: "range",
    ariaLabel: "Height",
    min: `${LOWEST_Y}`,
    max: `${HIGHEST_Y}`,
    value: "64",
  });
  private readonly heightShown = span("muted");
  private readonly speeds: HTMLButtonElement[];
  private computers: readonly ComputerPlace[] | undefined;
  private inspected = new AbortController();

  /** Throws if the browser has no WebGL. */
  constructor(private readonly remote: Remote) {
    const feed = new Feed(remote);
    this.scene = new WorldScene(
      this.stage,
      feed.chunks,
      (picked) => {
        // The panel of a computer that moves goes with it.
        const standing = this.computers?.find(
          ({ at, id, kind }) =>
            `${at}` === `${picked?.at}` && this.isOwn(id) && (kind === "turtle" || kind === "pocket"),
        );
        if (standing) this.inspect(this.remoteOf(standing.id), {});
        else this.inspect(remote, picked && { at: picked.at }, picked?.before);
      },
      remote.signal,
    );
    this.speeds = Object.entries(SPEEDS).map(([label, speed]) =>
      button({ label, run: () => remote.request("setSpeed", { speed }) }),
    );
    const trails = element("input", {
      type: "checkbox",
      checked: true,
      onchange: () => this.scene.showTrails(trails.checked),
    });
    for (const control of [this.followed, this.cut, this.height]) control.oninput = () => this.applyControls();
    const toolbar = box(
      "world-toolbar",
      labelled("Follow", this.followed),
      labelled("Cut away", this.cut, this.height, this.heightShown),
      labelled("Trails", trails),
      box("speeds", ...this.speeds),
    );
    this.note.role = "status";
    this.stage.append(this.note);
    this.element = box(
      "world",
      toolbar,
      this.stage,
      element("aside", { className: "stack" }, this.details, this.peripherals()),
    );
    this.inspect(remote, remote.info.kind === "turtle" ? {} : undefined);
    void feed.run(this);
  }

  centre(): Position {
    return this.scene.centre;
  }

  status(text: string): void {
    this.note.textContent = text;
  }

  update(changes: WorldChanges): void {
    const { computers, speed } = changes;
    const isFirst = this.computers === undefined;
    this.computers = computers;
    const options = [
      new Option("Nobody", ""),
      ...computers.map(({ id, kind, label }) => new Option(label || `${kind} ${id}`, `${id}`)),
    ];
    if (options.map(({ text }) => text).join("") !== this.followed.textContent) {
      const chosen = this.followed.value;
      fill(this.followed, ...options).value = options.some(({ value }) => value === chosen) ? chosen : "";
    }
    const first = isFirst && (computers.find(({ id }) => id === this.remote.info.id) ?? computers[0]);
    if (first) this.scene.lookAt(first.at);
    if (first && first.kind === "turtle") this.followed.value = `${first.id}`;
    for (const [index, each] of Object.values(SPEEDS).entries()) {
      Object.assign(this.speeds[index], { hidden: speed === undefined, ariaPressed: `${each === speed}` });
    }
    this.scene.update(changes);
    this.applyControls();
  }

  private applyControls(): void {
    const { scene, followed, cut, height } = this;
    const place = this.computers?.find(({ id }) => `${id}` === followed.value);
    if (cut.value === "followed" && place) height.valueAsNumber = place.at[1];
    scene.following = place?.id;
    scene.cutAbove(cut.value === "none" ? HIGHEST_Y : height.valueAsNumber);
    height.hidden = cut.value !== "height";
    this.heightShown.textContent = cut.value === "none" ? "" : `y = ${height.value}`;
  }

  private isOwn(id: number): boolean {
    return this.remote.session.computers.get(id)?.access === "owner";
  }

  private remoteOf(id: number): Remote {
    const { session, info, signal } = this.remote;
    return new Remote(session, session.computers.get(id) ?? info, signal);
  }

  private inspect(remote: Remote, target: Target | undefined, before?: Position): void {
    this.inspected.abort();
    this.inspected = new AbortController();
    this.scene.mark(target?.at);
    const hint = element("p", { className: "muted hint" }, HINT);
    fill(this.details, target ? inspector(remote.until(this.inspected.signal), target, before) : hint);
  }

  /** Chests and drives that are attached to a computer, or lie on its cable, have no block to click. */
  private peripherals(): HTMLElement {
    const list = box("badges");
    const { session, signal } = this.remote;
    session.observe(() => {
      const own = [...session.computers.values()].filter(({ id }) => this.isOwn(id));
      const buttons = own.flatMap(({ id, label, devices }) =>
        devices
          .filter(({ type }) => /chest|drive|barrel|furnace|smoker|hopper|shulker/.test(type))
          .map(({ name }) =>
            button({
              label: `${label || id}: ${name}`,
              run: () => this.inspect(this.remoteOf(id), { peripheral: name }),
            }),
          ),
      );
      fill(list, ...buttons);
    }, signal);
    return list;
  }
}
