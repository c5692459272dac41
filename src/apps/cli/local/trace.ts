import { appendFileSync, openSync } from "node:fs";
import { messageOf, UsageError } from "../../../base/errors.js";
import type { Site } from "../../../site/index.js";
import { filterOf, listenToTraffic } from "../../../site/traffic.js";
import { writeNamedFile } from "../files.js";
import type { TraceOptions } from "./options.js";

/** `--trace`: writes a site's events and rednet messages to a file as they happen. */
export function traceTo(site: Site, { trace: file, traceFilter }: TraceOptions): void {
  if (file === undefined && traceFilter !== undefined) throw new UsageError("--trace-filter needs --trace.");
  if (file === undefined) return;
  if (/\.(lua[xn]?|json)$/i.test(file))
    throw new UsageError(`--trace would overwrite ${file}. Give it a name such as trace.txt.`);
  writeNamedFile(file, "");
  const descriptor = openSync(file, "a");
  const passes = filterOf(traceFilter ?? "");
  const stop = listenToTraffic(site, (line) => {
    try {
      if (passes(line)) appendFileSync(descriptor, `${line}\n`);
    } catch (error) {
      stop();
      site.emit("notice", { message: `The trace in ${file} stops here. ${messageOf(error)}` });
    }
  });
}
