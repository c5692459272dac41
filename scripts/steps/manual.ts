/** Saves the doc comment and parameter names of each function in `apis/`, for `moonrack types`. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../src/node/paths.js";
import { type Entries, type Manual, manualPath } from "../../src/sandbox/builtin/manual.js";

const API_NAME = /defineApi(?:<[^(]*>)?\(\s*"([^"]+)"/g;
const MEMBER =
  /(?:\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\s*)?^ +(?:\[`)?(\w+)(?:\$\{\w+\}`\])?: ([^\n]*(?:\n {4}[^\n]*){0,2})/gm;
const BODY_PARAMS = /\],\s*(?:async )?\((?:\{[^}]*\}|\w+)(?::[^,)]*)?,?(.*?)\)(?::[^=()]*)? =>/;
/** A comment may begin with a call, which names the parameters where the code does not. */
const WRITTEN_PARAMS = /^\s*`\w+\(([^)]*)\)`/;

function entriesIn(source: string): Entries {
  const entries: Entries = {};
  for (const [, comment, name, code] of source.matchAll(MEMBER)) {
    if (!/^\w+(<.*>)?\(/.test(code) || (comment === undefined && name in entries)) continue;
    const params = (WRITTEN_PARAMS.exec(comment ?? "") ?? BODY_PARAMS.exec(code))?.[1].split(",") ?? [];
    entries[name] = {
      doc: (comment ?? "").replace(/\s*\n\s*\* ?/g, " ").trim(),
      params: params.map((param) => /\w*/.exec(param.trim())?.[0] ?? ""),
    };
  }
  return entries;
}

const manual: Manual = {};
for (const file of readdirSync(packagePath("apis"), { recursive: true, encoding: "utf8" }).sort()) {
  if (!file.endsWith(".ts")) continue;
  const source = readFileSync(packagePath("apis", file), "utf8");
  for (const [, api] of source.matchAll(API_NAME)) manual[api] = entriesIn(source);
}
mkdirSync(dirname(manualPath()), { recursive: true });
writeFileSync(manualPath(), JSON.stringify(manual));
