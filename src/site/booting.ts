import type { Launch, LaunchHost } from "../../apis/launch.js";
import { takeProgram } from "./run-request.js";
import type { Site } from "./site.js";
import type { BootSpec } from "./spec.js";

/** Tells a computer's bios how to boot, and turns what the bios reports into the site's events. */
export class Booting implements LaunchHost {
  readonly program?: Launch;
  readonly script?: Launch;
  readonly startupOnly?: boolean;
  readonly unwatched?: boolean;
  readonly streams: boolean;
  readonly asksForInput?: boolean;

  constructor(
    private readonly site: Site,
    private readonly computer: number,
    { output, ...plan }: BootSpec = {},
  ) {
    Object.assign(this, plan);
    this.streams = output === "printed";
  }

  output(bytes: string, isError = false): void {
    this.site.emit("output", { computer: this.computer, bytes, isError });
  }

  wantLine(): void {
    this.site.emit("reading", { computer: this.computer });
  }

  takeProgram(): string | undefined {
    return takeProgram(this.site.station(this.computer).computer);
  }

  sparesShell(): boolean {
    return this.site.station(this.computer).computer.processor.sparesShell;
  }

  finished(succeeded: boolean, status?: number): void {
    this.site.emit("finished", { computer: this.computer, succeeded, status });
  }

  failed(message: string): void {
    this.site.emit("failed", { computer: this.computer, message });
  }
}
