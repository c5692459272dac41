/** A site under a debugger. It is always recorded, and going back makes a new site from an image and the log. */
import { stopwatch } from "../../base/clock.js";
import { nextTurn, platform } from "../../base/platform.js";
import { type Computer, keystrokesOf } from "../../computer/index.js";
import { decodeUtf8, encodeUtf8 } from "../../lua/index.js";
import type { Site, Station } from "../../site/index.js";
import { type SiteImage, takeImage } from "../../site/recording/image.js";
import type { Log } from "../../site/recording/log.js";
import type { Supervisor, Timeline } from "../../site/recording/timeline.js";
import { Divergence } from "../../site/recording/turns.js";
import { describeAdvice, describeFailure } from "../../site/report.js";
import type { Header } from "../cli/local/recording.js";
import { ComputerSubject, isUsersChunk } from "./computer-subject.js";
import type { Arrival, Course, Driver, Past, Position, Reporter, Subject } from "./course.js";
import { type Keyframe, Keyframes } from "./keyframes.js";
import type { ScreenServer } from "./screen-server.js";

/** What differs between a program, a project, a spec and a recording. */
export interface SitePlan {
  readonly header: Header;
  readonly log: Log;
  /** How a recording ended. Without one the site goes live at the log's end. */
  readonly recorded?: { readonly status: number };
  /** Whether its sites share state outside them, as a spec's do, so that no two may be at different moments. */
  readonly sharesState?: boolean;
  reopen(image: SiteImage, step: number, supervisor?: Supervisor): Timeline;
  /** Called for each site, before it runs. */
  attend(site: Site, course: SiteCourse): void;
}

/** What the log takes for each step. */
const STEP_BYTES = 128;

/** A replay lets requests in this often. */
const BREATH_MS = 20;

/** After this long at rest, the editor has had its answers. */
const AT_REST_MS = 100;

/** How far from the last keyframe to the present the one is that is made at rest. A step back must land after it. */
const NEARLY_THERE = 0.8;

const REMEMBERED_STEPS = 16_384;

const HEARD = ["output", "failed", "notice", "fault", "computer", "gone", "stop", "finished"] as const;

export class SiteCourse implements Course, Past, Supervisor {
  readonly past: Past = this;
  readonly isOwn = isUsersChunk;
  screen: ScreenServer | undefined;
  private plan!: SitePlan;
  private keyframes!: Keyframes;
  private timeline!: Timeline;
  private restored: Keyframe | undefined;
  private copy: Timeline | undefined;
  private readonly known = new WeakMap<Station, Subject>();
  private readonly heard = new WeakSet<Computer>();
  private cancelRehearsal = (): void => {};
  private isRehearsed = false;
  private isEdited = false;
  /** What `outputs` was before each of the latest steps, by its number modulo `REMEMBERED_STEPS`. */
  private readonly outputsBefore = new Float64Array(REMEMBERED_STEPS);
  private mayGoLive = false;
  private status: number | undefined;
  private until = Infinity;
  private wantedStep = -1;
  private arrive: ((arrival: Arrival) => void) | undefined;
  private stepBegan: number | undefined;
  /** The pieces of output that this site has made, and how many the user has been shown by any. */
  private outputs = 0;
  private shown = 0;
  /** Which of those pieces they are. */
  private failedTests: number[] = [];
  /** The computer whose last line has no end yet. */
  private openLine: number | undefined;

  /** @param history In mebibytes. Half goes to the keyframes, and about half to the log. */
  constructor(
    private readonly driver: Driver,
    private readonly reporter: Reporter,
    private readonly history: number,
  ) {}

  get watcher(): Supervisor["watcher"] {
    return this.driver.trap;
  }

  get step(): number {
    return this.timeline.index;
  }

  get fuel(): number {
    return this.timeline.openTurn?.fuel ?? 0;
  }

  get first(): number {
    return this.keyframes.first.step;
  }

  /** Whether the site is running in the present. */
  get isLive(): boolean {
    return this.arrive !== undefined;
  }

  /** @param timeline One that is new and stopped. Without it, the first keyframe is opened. */
  begin(plan: SitePlan, timeline?: Timeline): void {
    const { image, code } = plan.header;
    this.plan = plan;
    this.keyframes = new Keyframes({ step: 0, image, outputs: 0 }, code, (this.history * 2 ** 20) / 2);
    this.mayGoLive = plan.recorded === undefined;
    if (timeline) this.adopt(timeline);
    else this.open(this.keyframes.first);
  }

  subjects(): Subject[] {
    return this.timeline.site.stations.map((station) => {
      const subject = this.known.get(station) ?? new ComputerSubject(station, this.plan.header.directory);
      this.known.set(station, subject);
      return subject;
    });
  }

  /** Shows something once, however often the run passes it. */
  print(text: string, category: Parameters<Reporter["print"]>[1]): void {
    if (++this.outputs <= this.shown) return;
    this.shown = this.outputs;
    this.reporter.print(text, category);
  }

  get hasFailedTest(): boolean {
    return this.failedTests.some((output) => output <= this.outputs);
  }

  noteTest(text: string, hasFailed: boolean): void {
    this.print(text, "stdout");
    if (hasFailed) this.failedTests.push(this.outputs);
  }

  end(status: number): void {
    this.status ??= status;
    if (!this.timeline.isInside) this.settle();
  }

  async advance(until: number): Promise<Arrival> {
    const { timeline, plan } = this;
    this.until = until;
    this.dropCopy();
    for (let breath = stopwatch(); ; ) {
      const arrival = this.arrivalNow();
      if (arrival) return arrival;
      if (!timeline.isLive && timeline.index >= plan.log.length) {
        if (this.mayGoLive) timeline.goLive();
        else this.status = plan.recorded?.status;
        continue;
      }
      if (timeline.isLive) return this.runLive();
      this.stepBegan ??= stopwatch();
      const delay = timeline.play();
      if (delay === "stopped") return delay;
      if (delay === undefined) this.stepped();
      if (delay === undefined && stopwatch() - breath < BREATH_MS) continue;
      await (delay ?? nextTurn());
      breath = stopwatch();
    }
  }

  interrupt(): void {
    this.until = -1;
    this.settle();
  }

  show(): void {
    this.screen?.show(this.timeline.site);
    this.cancelRehearsal();
    this.cancelRehearsal = platform.setTimer(AT_REST_MS, () => this.rehearse());
  }

  type(line: string): void {
    const computer = this.plan.header.first;
    const events = [...encodeUtf8(line), "\n"].flatMap((byte) => keystrokesOf(byte));
    for (const [name, ...args] of events) this.timeline.site.send({ type: "event", computer, name, args });
  }

  close(): void {
    this.dropCopy();
    discard(this.timeline);
    this.screen?.close();
  }

  turnBegins(computer: Computer): void {
    this.stepBegan ??= stopwatch();
    this.driver.turnBegins(computer.id);
    if (this.heard.has(computer)) return;
    this.heard.add(computer);
    computer.on("event", ([name]) => typeof name === "string" && this.driver.takes(computer.id, name));
  }

  stopsAt(): boolean {
    if (!this.driver.halted()) return false;
    this.stepBegan = undefined;
    this.resolve("stopped");
    return true;
  }

  stepped(): void {
    const { timeline, keyframes, stepBegan } = this;
    // Steps are also taken while the site is set up.
    if (!timeline) return;
    const { log } = this.plan;
    const mostSteps = keyframes.mostBytes / STEP_BYTES;
    this.stepBegan = undefined;
    const workMs = stepBegan === undefined ? 0 : stopwatch() - stepBegan;
    this.outputsBefore[timeline.index % REMEMBERED_STEPS] = this.outputs;
    keyframes.stepped(timeline, workMs, this.outputs, timeline.index === this.wantedStep);
    if (timeline.isLive && log.length - log.start > mostSteps) {
      const { step } = keyframes.upTo(log.start + mostSteps / 2);
      keyframes.keep((frame) => frame.step >= step);
      if (step > log.start) log.forgetBefore(step);
    }
    this.settle();
  }

  landmark(step: number): number {
    return this.keyframes.upTo(step).step;
  }

  rewind(step: number): void {
    this.dropCopy();
    discard(this.timeline);
    this.open(this.keyframes.upTo(step));
  }

  prepareFor(step: number): void {
    this.wantedStep = step;
  }

  before({ step, within }: Position, subject: number, fuel: number): { step: number; fuel: number } {
    let left = fuel - (within?.subject === subject ? within.fuel : 0);
    let index = step;
    while (left > 0 && index > this.first) {
      const earlier = this.plan.log.stepAt(--index);
      if (earlier?.type === "turn" && earlier.computer === subject) left -= earlier.fuel;
    }
    return { step: index, fuel: -left };
  }

  cut(): void {
    const { timeline } = this;
    this.dropCopy();
    this.mayGoLive = this.isEdited = true;
    this.shown = this.outputs;
    this.failedTests = this.failedTests.filter((output) => output <= this.outputs);
    this.keyframes.keep(({ step }) => step <= timeline.index);
    for (const { computer } of timeline.site.stations) computer.processor.changes++;
    if (!timeline.isLive) timeline.goLive();
  }

  recover(error: unknown): boolean {
    const { restored } = this;
    if (!(error instanceof Divergence) || !restored || restored.step <= this.first) return false;
    this.keyframes.keep(({ step }) => step < restored.step || step > this.timeline.index);
    return true;
  }

  copyOf(id: number): Subject {
    const { plan, timeline } = this;
    this.copy = plan.reopen(takeImage(timeline.site, this.keyframes.code), timeline.index);
    return new ComputerSubject(this.copy.site.station(id), plan.header.directory);
  }

  /** While the user is looking, a copy replays most of the way here and leaves a keyframe. It has none of their edits. */
  private rehearse(): void {
    const { plan, step, keyframes } = this;
    if (plan.sharesState || this.isEdited || (this.isRehearsed && !keyframes.isFar)) return;
    // Going back is several times as slow until V8 has seen it done, so it is done once even if it is not needed.
    const last = keyframes.upTo(keyframes.isFar ? step : keyframes.upTo(step).step - 1);
    const near = last.step + Math.floor(NEARLY_THERE * (step - last.step));
    if (last === keyframes.first || step - near >= REMEMBERED_STEPS) return;
    this.isRehearsed = true;
    const copy = plan.reopen(last.image, last.step);
    try {
      while (copy.index < near) if (copy.play()) return;
      keyframes.stepped(copy, 0, this.outputsBefore[near % REMEMBERED_STEPS], true);
    } catch (error) {
      if (!(error instanceof Divergence)) throw error;
    } finally {
      discard(copy);
    }
  }

  private dropCopy(): void {
    this.cancelRehearsal();
    if (this.copy) discard(this.copy);
    this.copy = undefined;
  }

  private open(keyframe: Keyframe): void {
    this.restored = keyframe;
    this.outputs = keyframe.outputs;
    this.status = this.stepBegan = undefined;
    this.keyframes.restart();
    this.adopt(this.plan.reopen(keyframe.image, keyframe.step, this));
  }

  private adopt(timeline: Timeline): void {
    const { site } = timeline;
    this.timeline = timeline;
    site.on("output", ({ computer, bytes, isError }) => {
      const text = decodeUtf8(bytes);
      this.print(site.size > 1 ? this.marked(computer, text) : text, isError ? "stderr" : "stdout");
    });
    site.on("failed", (failure) => this.print(`${describeFailure(site, failure)}\n`, "stderr"));
    site.on("notice", ({ message }) => this.print(`${message}\n`, "console"));
    site.on("advice", (advice) => this.print(`${describeAdvice(advice)}\n`, "console"));
    site.on("fault", ({ error }) => this.print(`Internal error: ${error}\n`, "stderr"));
    site.on("computer", () => this.reporter.subjectsChanged()).on("gone", () => this.reporter.subjectsChanged());
    this.plan.attend(site, this);
  }

  /** Puts a computer's id before each of its lines. */
  private marked(computer: number, text: string): string {
    const isContinued = this.openLine === computer;
    const lead = this.openLine === undefined || isContinued ? "" : "\n";
    this.openLine = text.endsWith("\n") ? undefined : computer;
    return lead + text.replace(isContinued ? /(?<=\n)(?=.)/gs : /^|(?<=\n)(?=.)/gs, `[${computer}] `);
  }

  private arrivalNow(): Arrival | undefined {
    const { timeline } = this;
    if (timeline.openTurn) return undefined;
    if (this.status === undefined) return timeline.index >= this.until ? "reached" : undefined;
    this.reporter.exited(this.status);
    return "ended";
  }

  private runLive(): Promise<Arrival> {
    return new Promise((resolve) => {
      this.arrive = resolve;
      this.timeline.go();
    });
  }

  /** Stops a live site if it has got where it was going. */
  private settle(): void {
    const arrival = this.isLive ? this.arrivalNow() : undefined;
    if (!arrival) return;
    this.timeline.stop();
    this.resolve(arrival);
  }

  private resolve(arrival: Arrival): void {
    this.arrive?.(arrival);
    this.arrive = undefined;
  }
}

function discard(timeline: Timeline): void {
  timeline.close();
  for (const name of HEARD) timeline.site.off(name);
  timeline.site.close();
}
