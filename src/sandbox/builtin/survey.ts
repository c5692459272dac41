/** Finds out what the ROM defines by booting it and looking, so that the answer cannot fall behind it. */
import { httpAddon } from "../../../apis/http.js";
import { type ComputerKind, Scheduler, VirtualClock } from "../../computer/index.js";
import { addonPlugin, craftosPcPlugin, runOnce, Site } from "../../site/index.js";
import SURVEY from "./survey.lua";

/** One global or field. `owner` is empty for a global, and is `require NAME` for a module's field. */
export interface Finding {
  readonly owner: string;
  readonly name: string;
  readonly type: string;
  /** For a function written in Lua. */
  readonly file?: string;
  readonly line?: number;
  readonly params?: string;
}

/** Between them these have every API. */
const KINDS: readonly ComputerKind[] = ["command", "turtle", "pocket"];

async function surveyOne(site: Site, kind: ComputerKind): Promise<Finding[]> {
  let printed = "";
  const succeeded = await runOnce(site.add({ kind }), { source: SURVEY, name: "survey", args: [] }, (bytes) => {
    printed += bytes;
  });
  if (!succeeded) throw new Error(`The ROM could not be surveyed: ${printed.slice(-200)}`);
  return JSON.parse(`[${printed.trim().split("\n")}]`);
}

/** In order of owner and name. */
export async function surveyRom(): Promise<Finding[]> {
  const scheduler = new Scheduler(new VirtualClock());
  const site = new Site({ scheduler, plugins: [addonPlugin(() => httpAddon()), craftosPcPlugin] });
  try {
    const findings = (await Promise.all(KINDS.map((kind) => surveyOne(site, kind)))).flat();
    const unique = new Map(findings.map((finding) => [`${finding.owner}\0${finding.name}`, finding]));
    return [...unique].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, finding]) => finding);
  } finally {
    site.close();
    scheduler.close();
  }
}
