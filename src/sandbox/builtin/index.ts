/** Lua language server definitions for everything that a computer has built in. */

import { packageFiles } from "#assets";
import { decodeText } from "../../base/text.js";
import { type Api, LIBRARIES } from "../../lua/index.js";
import { declareFunction, declareValue, definitionFile, pathTo, type Signature } from "../annotations.js";
import { languageAdditions, testingGlobals } from "./additions.js";
import { GLOBAL_APIS, HANDLES, hostSignature, PERIPHERALS } from "./host.js";
import { resultsOf } from "./results.js";
import { type Finding, surveyRom } from "./survey.js";

const MODULE = "require ";

/** The language server knows these already. */
const STANDARD: readonly string[] = [...LIBRARIES, "io", "_G", "_VERSION"];

/** Any other name that `expect` is given is that of a table's metatable. */
const TYPES = ["any", "boolean", "function", "nil", "number", "string", "table", "thread"];

const ALIASES: Readonly<Record<string, string>> = { rs: "redstone" };

/** The comment above a function of the ROM, and the types that its `expect` calls ask for. */
function romSignature({ owner, name: member, file = "", line = 0, params = "" }: Finding): Signature {
  const source = file.includes("rom/") && packageFiles.read(file.replace(/^\//, ""));
  const lines = source ? decodeText(source, file).split("\n") : [];
  const above = lines.slice(0, line - 1);
  const doc = above.slice(above.findLastIndex((text) => !/^\s*--/.test(text)) + 1);
  const body = lines
    .slice(line)
    .join("\n")
    .split(/^\s*$|^end/m)[0];
  const typeOf = (name: string): string => {
    const expected = name === "..." ? undefined : new RegExp(`expect\\(\\d+, ${name}, ([^)]*)\\)`).exec(body)?.[1];
    const types: string[] = expected?.match(/\w+(?=")/g) ?? ["any"];
    // A table of options may be taken before the usual types are checked.
    if (expected && body.includes(`if type(${name}) == "table"`)) types.push("table");
    return [...new Set(types.map((type) => (TYPES.includes(type) ? type : "table")))].join("|");
  };
  return {
    doc: doc[0]?.includes("---") ? doc.map((text) => text.replace(/^\s*-+ ?/, "")).join("\n") : undefined,
    params: (params.match(/\S+/g) ?? []).map((name, index) => ({
      name: name === "_" ? `unused${index + 1}` : name,
      type: typeOf(name),
    })),
    returns: resultsOf(owner, member),
  };
}

/** The ROM's own description comes first. Without one, its function is a wrapper, and the host's serves. */
function signatureOf(finding: Finding): Signature | undefined {
  const written = finding.file === undefined ? undefined : romSignature(finding);
  const api = GLOBAL_APIS.find(({ name }) => name === (ALIASES[finding.owner] ?? finding.owner));
  const declared = api && hostSignature(api, finding.name);
  return written?.doc === undefined
    ? (declared ?? written)
    : { ...written, returns: written.returns ?? declared?.returns };
}

function declare(finding: Finding, owner: string | undefined): string[] {
  const path = pathTo(owner, finding.name);
  if (finding.type === "table" && owner === undefined) return [`${path} = {}`];
  if (finding.type !== "function") return [declareValue(path, finding.type)];
  const signature = signatureOf(finding);
  if (signature !== undefined) return [declareFunction(path, signature)];
  return owner === undefined ? [] : [declareValue(path, "function")];
}

function declareClass(name: string, api: Api<never>): string {
  const functions = [...api.members.keys()].map((member) =>
    declareFunction(pathTo("object", member), hostSignature(api, member) as Signature),
  );
  return [`do\n---@class ${name}\nlocal object = {}`, ...functions, "end"].join("\n\n");
}

/** The files, by path. */
export async function builtInDefinitions(): Promise<Map<string, string>> {
  const findings = (await surveyRom()).filter(({ owner, name }) => !STANDARD.includes(owner || name));
  const fieldsOf = (owner: string, path: string | undefined): string[] =>
    findings.filter((finding) => finding.owner === owner).flatMap((finding) => declare(finding, path));
  const owners = [...new Set(findings.map(({ owner }) => owner))];

  const globals = owners.flatMap((owner) => (owner.startsWith(MODULE) ? [] : fieldsOf(owner, owner || undefined)));
  const classes = [
    ...PERIPHERALS.map((api) => declareClass(`peripheral.${api.name}`, api)),
    ...HANDLES.map((api) => declareClass(api.name, api)),
  ];
  const files = new Map([
    ["craftos.lua", definitionFile(globals)],
    ["language.lua", definitionFile(languageAdditions())],
    ["testing.lua", definitionFile(testingGlobals())],
    ["classes.lua", definitionFile(classes)],
  ]);
  for (const owner of owners.filter((name) => name.startsWith(MODULE))) {
    const name = owner.slice(MODULE.length);
    const declarations = ["local module = {}", ...fieldsOf(owner, "module"), "return module"];
    files.set(`${name.replaceAll(".", "/")}.lua`, definitionFile(declarations, name));
  }
  return files;
}
