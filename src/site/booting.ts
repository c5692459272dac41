import { launcher } from "../../apis/launch.js";
import type { HostValue } from "../lua/index.js";
import { takeProgram } from "./run-request.js";
import type { Station } from "./station.js";

/** The globals that tell a computer's bios how to boot. What the bios reports becomes the site's events. */
export function startBooting({ site, computer, boot = {} }: Station): Record<string, HostValue> {
  const { id } = computer;
  const output = (bytes: string, isError = false): void => void site.emit("output", { computer: id, bytes, isError });
  computer.terminal.transcribe = boot.output === "drawn" ? output : undefined;
  return launcher(boot, {
    output,
    wantLine: () => void site.emit("reading", { computer: id }),
    takeProgram: () => takeProgram(computer),
    sparesShell: () => computer.processor.sparesShell,
    finished: (succeeded, status) => void site.emit("finished", { computer: id, succeeded, status }),
    failed: (message) => void site.emit("failed", { computer: id, message }),
  }).start(computer);
}
