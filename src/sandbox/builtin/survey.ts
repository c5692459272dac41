/** Finds out what the ROM defines by booting it and looking, so that the answer cannot fall behind it. */
import { httpAddon } from "../../../apis/http.js";
import { type ComputerKind, Scheduler, VirtualClock } from "../../computer/index.js";
import { addonPlugin, craftosPcPlugin, runOnce, Site } from "../../site/index.js";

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

const SURVEY = `
local function report(owner, name, value)
  local finding = { owner = owner, name = name, type = type(value) }
  local info = type(value) == "function" and debug.getinfo(value)
  if info and info.what == "Lua" then
    local params = {}
    for index = 1, info.nparams do params[index] = debug.getlocal(value, index) end
    if info.isvararg then params[#params + 1] = "..." end
    finding.file, finding.line, finding.params = info.source:sub(2), info.linedefined, table.concat(params, " ")
  end
  print(textutils.serialiseJSON(finding))
end

local function reportFields(owner, fields)
  for name, value in pairs(fields) do
    if type(name) == "string" then report(owner, name, value) end
  end
end

_G.shell, _G.multishell = shell, multishell
for name, value in pairs(_G) do
  report("", name, value)
  if type(value) == "table" and value ~= _G then reportFields(name, value) end
end
for _, pattern in ipairs { "*.lua", "*/*.lua" } do
  for _, path in ipairs(fs.find("rom/modules/main/cc/" .. pattern)) do
    local name = path:match("main/(.*)%.lua"):gsub("/", ".")
    reportFields("require " .. name, require(name))
  end
end`;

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
