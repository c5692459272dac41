/** Runs one spec file on a computer, and gathers what the ROM's `moonrack.testing` reports. */

import { posix } from "node:path";
import type { Launch } from "../../../apis/launch.js";
import { type TestHost, testingApi } from "../../../apis/testing.js";
import { RealClock } from "../../base/clock.js";
import type { Computer, ComputerKind, Stop } from "../../computer/index.js";
import { fromUnicode, printable, toUnicode } from "../../computer/terminal/index.js";
import { decodeUtf8, encodeUtf8, LuaError } from "../../lua/index.js";
import type { Site, Station } from "../../site/index.js";
import { describeAdvice, describeFailure } from "../../site/report.js";
import type { Spec } from "./find.js";
import { matchesApi, SpecMatches } from "./matches.js";
import { playerApi } from "./player.js";
import type { FileResult, TestResult } from "./results.js";
import RUN_SPEC from "./run-spec.lua";

/** A test that prints without end keeps only the last of it. */
const KEPT_OUTPUT = 16_384;

/** The most computers that one test may start. */
const MAX_STARTED = 64;

/** What stands for a failure outside any test. */
const WHOLE_FILE = "(the file itself)";

export interface SpecPlace extends Spec {
  /** The folder of the project that it runs with. */
  readonly project?: string;
  /** The project's computer whose folder it is in. */
  readonly computer?: number;
}

export const MODEM = { type: "ender_modem" } as const;

export interface SpecOptions {
  /** Only tests whose full name holds one of these run. */
  readonly filter?: readonly string[];
  /** Seconds of real time for each test. */
  readonly timeout?: number;
}

interface SpecListener {
  /** Whether the computers may run, so that if none does the test is stuck. */
  isLive(): boolean;
  tested(test: TestResult): void;
  finished(): void;
}

export class SpecRun implements TestHost {
  private readonly started: number[] = [];
  /** Errors on other computers, which fail the test that is running, or else the next. */
  private readonly failures: string[] = [];
  private readonly site: Site;
  private readonly matches: SpecMatches;
  private readonly realClock = new RealClock();
  private name = WHOLE_FILE;
  private output = "";
  private startTime = 0;
  private deadline: { cancel(): void } | undefined = undefined;
  /** Set only while the spec runs. */
  private listener: SpecListener | undefined = undefined;

  /** @param own The computer that runs it. */
  constructor(
    private readonly spec: SpecPlace,
    private readonly own: Station,
    private readonly options: SpecOptions,
  ) {
    const name = encodeUtf8(posix.join(posix.dirname(spec.path), "(test)"));
    this.site = own.site;
    own.boot = { program: { source: RUN_SPEC, name, args: [encodeUtf8(spec.path)] }, output: "printed" };
    own.computer.addons.push({
      start: () => ({
        _TESTING: testingApi.bind(this),
        _PLAYER: playerApi.bind(this.site),
        _MATCHES: matchesApi.bind(this.matches),
      }),
      // The debugger goes back by making the site again, and may do so in the middle of a test.
      state: {
        name: "spec",
        save: () => ({ name: this.name, output: this.output, started: this.started, failures: this.failures }),
        restore: (saved) => Object.assign(this, saved),
      },
    });
    this.matches = new SpecMatches(spec, own.site.settings, (bytes) => this.print(bytes));
  }

  get hasProject(): boolean {
    return this.spec.project !== undefined;
  }

  run(): Promise<FileResult> {
    const { site, spec } = this;
    const tests: TestResult[] = [];
    return new Promise((resolve) => {
      const finished = (): void => {
        site.scheduler.close();
        resolve({ file: spec.file, tests });
      };
      this.watch({ isLive: () => true, tested: (test) => tests.push(test), finished });
      site.start();
    });
  }

  /** For a host that starts the site itself. */
  watch(listener: SpecListener): void {
    const { own, site } = this;
    const { scheduler } = site;
    const { id } = own.computer;
    this.listener = listener;
    site.on("output", ({ bytes }) => this.print(bytes));
    site.on("advice", (advice) => this.print(encodeUtf8(`${describeAdvice(advice)}\n`)));
    site.on("notice", ({ message, isFailure }) =>
      isFailure ? this.failures.push(encodeUtf8(message)) : this.print(encodeUtf8(`${message}\n`)),
    );
    site.on("finished", ({ computer, succeeded }) => computer === id && this.conclude(succeeded));
    site.on(
      "failed",
      (failure) => failure.computer !== id && this.failures.push(encodeUtf8(describeFailure(site, failure))),
    );
    site.on("stop", (stop) => stop.computer === id && this.onStop(stop));
    scheduler.onIdle(() => {
      if (listener.isLive() && scheduler.isStuck) this.giveUp("The test is waiting for an event that will never come.");
    });
    this.startClock();
  }

  selects(name: string): boolean {
    return this.options.filter?.some((text) => printable(name).includes(text)) ?? true;
  }

  begin(name: string): void {
    this.name = name;
    this.output = "";
    this.startClock();
  }

  private startClock(): void {
    const { realClock } = this;
    const { timeout } = this.options;
    this.startTime = realClock.now();
    this.deadline?.cancel();
    if (this.listener === undefined || timeout === undefined) return;
    this.deadline = realClock.after(timeout * 1000, () => {
      const message = `The test took more than ${timeout} s (--timeout).`;
      this.giveUp(message);
      // A test that never yields cannot be told.
      this.deadline = realClock.after(1000, () => this.abandon(message));
    });
  }

  end(status: TestResult["status"], message: string | undefined): void {
    const seconds = (this.realClock.now() - this.startTime) / 1000;
    const { name, output } = this;
    const problems = [...this.failures.splice(0), ...(message === undefined ? [] : [message])];
    this.listener?.tested({
      name: printable(name),
      status: problems.length > 0 ? "failed" : status,
      message: problems.length > 0 ? printable(problems.join("\n")) : undefined,
      output: printable(output),
      seconds,
    });
    for (const computer of this.started.splice(0)) this.site.send({ type: "destroy", computer });
    this.matches.closeAll();
    this.begin(WHOLE_FILE);
  }

  computerWithId(id: number): Computer {
    const computer = this.site.find(id)?.computer;
    if (computer === undefined) throw new LuaError("That computer was removed when its test ended");
    return computer;
  }

  idOf(label: string): number {
    const computers = this.site.stations.map(({ computer }) => computer);
    const found = computers.find(
      (computer) => computer.label === label || computer.label === fromUnicode(decodeUtf8(label)),
    );
    if (found) return found.id;
    const labels = computers.flatMap((computer) => (computer.label ? [encodeUtf8(toUnicode(computer.label))] : []));
    throw new LuaError(
      `No computer is labelled ${label}. ${labels.length > 0 ? `The labels are ${labels.join(", ")}` : "None has a label"}`,
      3,
    );
  }

  start(kind: ComputerKind, colour: boolean, script: Launch | undefined): number {
    const { own, site, started } = this;
    if (started.length === MAX_STARTED) throw new LuaError(`A test may start at most ${MAX_STARTED} computers`);
    if (!own.attached.has("back")) own.attach("back", MODEM);
    let id = own.computer.id + 1;
    while (site.find(id)) id++;
    const peripherals = { [kind === "turtle" ? "left" : "back"]: MODEM };
    site.add({ id, kind, colour, peripherals, folder: this.spec.root, boot: { script } });
    started.push(id);
    return id;
  }

  private finish(): void {
    const { listener } = this;
    this.listener = undefined;
    this.deadline?.cancel();
    listener?.finished();
  }

  private print(bytes: string): void {
    this.output = (this.output + bytes).slice(-KEPT_OUTPUT);
  }

  private giveUp(message: string): void {
    this.own.computer.queueAnswer("moonrack_give_up", encodeUtf8(message));
  }

  private conclude(succeeded: boolean): void {
    if (!succeeded) this.abandon("The spec stopped with an error.");
    else if (this.failures.length > 0) this.end("failed", undefined);
    this.finish();
  }

  private onStop({ reason, message }: Stop): void {
    this.abandon(
      reason === "crash" ? `The computer crashed: ${message}` : "The test shut down or rebooted its computer.",
    );
  }

  private abandon(message: string): void {
    this.end("failed", this.name === WHOLE_FILE ? message : `${message} The tests after it did not run.`);
    this.finish();
  }
}
