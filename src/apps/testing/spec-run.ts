/** Runs one spec file on a computer, and gathers what the ROM's `moonrack.testing` reports. */
import { posix } from "node:path";
import { type TestHost, testingApi } from "../../../apis/testing.js";
import { type Clock, type Computer, type Launch, launcher, type Stop } from "../../computer/index.js";
import { printable } from "../../computer/terminal/index.js";
import { encodeUtf8, LuaError } from "../../lua/index.js";
import type { ComputerSpec, Site } from "../../site/index.js";
import type { Spec } from "./find.js";
import type { FileResult, TestResult } from "./results.js";

/** A test that prints without end keeps only the last of it. */
const KEPT_OUTPUT = 16_384;

/** The most computers that one test may start. */
const MAX_STARTED = 64;

/** What stands for a failure outside any test. */
const WHOLE_FILE = "(the file itself)";

export interface SpecOptions {
  /** Only tests whose full name holds one of these run. */
  readonly filters: readonly string[];
  /** Seconds of `realClock` for each test. */
  readonly timeout: number;
  readonly realClock: Clock;
}

export class SpecRun implements TestHost {
  private readonly tests: TestResult[] = [];
  private readonly started: Computer[] = [];
  private name = WHOLE_FILE;
  private output = "";
  private startTime = 0;
  private deadline: { cancel(): void } | undefined = undefined;
  /** Set only while the spec runs. */
  private finish: (() => void) | undefined = undefined;

  constructor(
    private readonly spec: Spec,
    private readonly site: Site,
    readonly computer: Computer,
    private readonly options: SpecOptions,
  ) {}

  run(): Promise<FileResult> {
    const { computer, spec } = this;
    const { scheduler } = computer;
    // The stand-in sits beside the spec, so that `require` looks there first.
    const name = encodeUtf8(posix.join(posix.dirname(spec.path), "(test)"));
    const program = { source: 'require("moonrack.testing")(_ENV, ...)', name, args: [encodeUtf8(spec.path)] };
    computer.addons.push(
      launcher({ program, output: (bytes) => this.print(bytes), finished: (ok) => this.conclude(ok) }),
      { start: () => ({ _TESTING: testingApi.bind(this) }) },
    );
    computer.on("stop", (stop) => this.onStop(stop));
    scheduler.onIdle(() => scheduler.isStuck && this.giveUp("The test is waiting for an event that will never come."));
    return new Promise((resolve) => {
      this.finish = () => {
        this.finish = undefined;
        this.deadline?.cancel();
        scheduler.close();
        resolve({ file: spec.file, tests: [...this.tests] });
      };
      this.begin(WHOLE_FILE);
      computer.turnOn();
    });
  }

  selects(name: string): boolean {
    const { filters } = this.options;
    return filters.length === 0 || filters.some((filter) => printable(name).includes(filter));
  }

  begin(name: string): void {
    const { realClock, timeout } = this.options;
    this.name = name;
    this.output = "";
    this.startTime = realClock.now();
    this.deadline?.cancel();
    if (this.finish === undefined) return;
    this.deadline = realClock.after(timeout * 1000, () => {
      const message = `The test took more than ${timeout} s (--timeout).`;
      this.giveUp(message);
      // A test that never yields cannot be told.
      this.deadline = realClock.after(1000, () => this.abandon(message));
    });
  }

  end(status: TestResult["status"], message: string | undefined): void {
    const seconds = (this.options.realClock.now() - this.startTime) / 1000;
    const { name, output } = this;
    this.tests.push({
      name: printable(name),
      status,
      message: message && printable(message),
      output: printable(output),
      seconds,
    });
    for (const { id } of this.started.splice(0)) this.remove(id);
    this.begin(WHOLE_FILE);
  }

  computerWithId(id: number): Computer {
    const computer = [this.computer, ...this.started].find((candidate) => candidate.id === id);
    if (computer === undefined) throw new LuaError("That computer was removed when its test ended");
    return computer;
  }

  start(spec: ComputerSpec, script: Launch | undefined): Computer {
    if (this.started.length === MAX_STARTED) throw new LuaError(`A test may start at most ${MAX_STARTED} computers`);
    const modem = { type: "ender_modem" } as const;
    const own = this.site.find(this.computer.id);
    if (!own?.attached.has("back")) own?.attach("back", modem);
    const peripherals = { [spec.kind === "turtle" ? "left" : "back"]: modem };
    const id = this.computer.id + this.started.length + 1;
    const { computer } = this.site.add({ ...spec, id, folder: this.spec.root, peripherals });
    if (script !== undefined) computer.addons.push(launcher({ script }));
    this.started.push(computer);
    return computer;
  }

  private remove(id: number): void {
    const station = this.site.find(id);
    if (station !== undefined) this.site.remove(station);
  }

  private print(bytes: string): undefined {
    this.output = (this.output + bytes).slice(-KEPT_OUTPUT);
  }

  private giveUp(message: string): void {
    this.computer.queueAnswer("moonrack_give_up", encodeUtf8(message));
  }

  private conclude(succeeded: boolean): void {
    if (succeeded) this.finish?.();
    else this.abandon("The spec stopped with an error.");
  }

  private onStop({ reason, message }: Stop): void {
    this.abandon(
      reason === "crash" ? `The computer crashed: ${message}` : "The test shut down or rebooted its computer.",
    );
  }

  private abandon(message: string): void {
    this.end("failed", this.name === WHOLE_FILE ? message : `${message} The tests after it did not run.`);
    this.finish?.();
  }
}
