import type { Launch } from "../../apis/launch.js";
import type { SiteEvents } from "./messages.js";
import type { Station } from "./station.js";

/** Switches a computer on, runs one program in place of the shell, and switches it off. Answers whether that succeeded. */
export function runOnce(station: Station, program: Launch, print: (bytes: string) => void): Promise<boolean> {
  const { site, boot } = station;
  const { id } = station.computer;
  return new Promise((resolve) => {
    let succeeded: boolean | undefined;
    const onOutput = ({ computer, bytes }: SiteEvents["output"]): void => void (computer === id && print(bytes));
    const onFinished = (event: SiteEvents["finished"]): void => {
      if (event.computer !== id) return;
      succeeded = event.succeeded;
      site.send({ type: "power", computer: id, action: "off" });
    };
    const onStop = ({ computer, reason, status = 0, message }: SiteEvents["stop"]): void => {
      if (computer !== id || reason === "reboot") return;
      site.off("output", onOutput).off("finished", onFinished).off("stop", onStop);
      station.boot = boot;
      if (message !== undefined) print(`${message}\n`);
      resolve(succeeded ?? (reason === "shutdown" && status === 0));
    };
    site.on("output", onOutput).on("finished", onFinished).on("stop", onStop);
    site.send({ type: "power", computer: id, action: "on", boot: { program, output: "printed" } });
  });
}
