/** The page of one computer's world: the 3D view, and the controls of what it shows and how fast. */
import type { ComputerPlace, WorldChanges } from "../../../../site/player/messages.js";
import { HIGHEST_Y, LOWEST_Y, type Position } from "../../../../world/position.js";
import { computerName, type Remote } from "../computers/remote.js";
import { button, checkbox, select } from "../ui/controls.js";
import { box, type Child, element, fill, span } from "../ui/dom.js";
import { Feed } from "./feed.js";
import { WorldScene } from "./scene.js";
import { type Choice, Sidebar } from "./sidebar.js";

const SPEEDS = { Pause: 0, "1×": 1, "4×": 4, "16×": 16, "64×": 64 };

const NO_WEBGL = "This browser has no WebGL, so it cannot draw the world. You can still look at any position.";

const labelled = (label: string, ...controls: Child[]): HTMLElement =>
  element("label", { className: "row" }, span("muted", label), ...controls);

export class WorldView {
  readonly element: HTMLElement;
  private readonly scene: WorldScene | undefined;
  private readonly sidebar: Sidebar;
  private readonly note = element("span", { className: "stage-note", role: "status" });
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

  constructor(private readonly remote: Remote) {
    const feed = new Feed(remote);
    const stage = box("stage", this.note);
    try {
      this.scene = new WorldScene(stage, feed.chunks, (picked) => this.choose(picked), remote.signal);
    } catch {
      stage.prepend(box("empty", NO_WEBGL));
    }
    this.sidebar = new Sidebar(
      remote,
      (at) => this.lookAt(at),
      (choice) => this.choose(choice),
    );
    this.speeds = Object.entries(SPEEDS).map(([label, speed]) =>
      button({ label, run: () => remote.request("setSpeed", { speed }) }),
    );
    for (const control of [this.cut, this.height]) control.oninput = () => this.applyControls();
    this.followed.oninput = () => this.follow(this.followedPlace);
    const toolbar = box(
      "world-toolbar",
      labelled("Follow", this.followed),
      this.scene && labelled("Cut away", this.cut, this.height, this.heightShown),
      this.scene && checkbox("Trails", true, (checked) => this.scene?.showTrails(checked)),
      box("speeds", ...this.speeds),
    );
    this.element = box("world", toolbar, stage, this.sidebar.element);
    void feed.run(this);
  }

  /** The place round which blocks are wanted, if any are. */
  centre(): Position | undefined {
    return this.scene?.centre;
  }

  /** Says what it is waiting for, or "". */
  status(text: string): void {
    this.note.textContent = text;
  }

  update(changes: WorldChanges): void {
    const { computers, speed } = changes;
    const isFirst = this.computers === undefined;
    this.computers = computers;
    const options = [
      new Option("Nobody", ""),
      ...computers.map((each) => new Option(computerName(each), `${each.id}`)),
    ];
    if (options.map(({ text }) => text).join("") !== this.followed.textContent) {
      const chosen = this.followed.value;
      fill(this.followed, ...options).value = options.some(({ value }) => value === chosen) ? chosen : "";
    }
    const first = isFirst && (computers.find(({ id }) => id === this.remote.info.id) ?? computers[0]);
    if (first) this.scene?.lookAt(first.at);
    if (first && first.kind === "turtle") this.follow(first);
    for (const [index, each] of Object.values(SPEEDS).entries()) {
      Object.assign(this.speeds[index], { hidden: speed === undefined, ariaPressed: `${each === speed}` });
    }
    this.scene?.update(changes);
    this.applyControls();
  }

  private get followedPlace(): ComputerPlace | undefined {
    return this.computers?.find(({ id }) => `${id}` === this.followed.value);
  }

  private follow(place: ComputerPlace | undefined): void {
    this.followed.value = `${place?.id ?? ""}`;
    this.applyControls();
    if (place) this.choose({ at: place.at, computer: place.id });
  }

  private lookAt(at: Position): void {
    this.follow(undefined);
    this.scene?.lookAt(at);
    this.choose({ at });
  }

  private choose(choice: Choice | undefined): void {
    const standing = this.computers?.find(({ at }) => `${at}` === `${choice?.at}`);
    this.scene?.mark(standing ? undefined : choice?.at);
    this.sidebar.show(choice && { computer: standing?.id, ...choice });
  }

  private applyControls(): void {
    const { scene, cut, height, followedPlace: place } = this;
    if (!scene) return;
    if (cut.value === "followed" && place) height.valueAsNumber = place.at[1];
    scene.following = place?.id;
    scene.cutAbove(cut.value === "none" ? HIGHEST_Y : height.valueAsNumber);
    height.hidden = cut.value !== "height";
    this.heightShown.textContent = cut.value === "none" ? "" : `y = ${height.value}`;
  }
}
