/** Writes the annotations that the Lua language server reads. */
import type { FunctionDocs, Param } from "../lua/index.js";

export interface Signature {
  readonly doc?: string;
  readonly params: readonly { readonly name: string; readonly type: string }[];
  readonly returns?: string;
}

export const HEADER = "-- Written by Moonrack, for the Lua language server. Changes will be lost.";

const KEYWORDS =
  "and break do else elseif end false for function goto if in local nil not or repeat return then true until while".split(
    " ",
  );

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text) && !KEYWORDS.includes(text);

export const ANY_ARGUMENTS: Signature["params"] = [{ name: "...", type: "any" }];

const quoted = (text: string): string =>
  `"${text.replace(/["\\]|[^ -\uffff]/g, (character) => `\\${String(character.charCodeAt(0)).padStart(3, "0")}`)}"`;

/** The expression for a field of `owner`, or for a global if there is none. */
export function pathTo(owner: string | undefined, key: string): string {
  if (!isName(key)) return `${owner ?? "_G"}[${quoted(key)}]`;
  return owner === undefined ? key : `${owner}.${key}`;
}

export const comment = (doc = ""): string[] => (doc === "" ? [] : doc.split(/\r\n?|\n/).map((line) => `--- ${line}`));

/** A parameter that was given no name is called by its position. */
export function signatureOf(params: readonly Param<unknown>[], docs: FunctionDocs = {}): Signature {
  const { doc, params: names = [], returns } = docs;
  const nameAt = (index: number): string => (isName(names[index] ?? "") ? names[index] : `arg${index + 1}`);
  return {
    doc,
    params: params.map(({ type, rest }, index) => ({ name: rest ? "..." : nameAt(index), type })),
    returns: typeof returns === "object" ? returns.name : returns,
  };
}

/** `path` is from `pathTo`, or is `Class:method`. */
export function declareFunction(path: string, { doc, params, returns = "any ..." }: Signature): string {
  const list = params.map(({ name }) => name).join(", ");
  return [
    ...comment(doc),
    ...params.map(({ name, type }) => `---@param ${name} ${type}`),
    `---@return ${returns}`,
    path.includes("[") ? `${path} = function(${list}) end` : `function ${path}(${list}) end`,
  ].join("\n");
}

/** Parameters as `name:type`, results and description, by path. */
export type Entries = Readonly<Record<string, readonly [params: string, returns: string, doc: string]>>;

export const declareAll = (entries: Entries): string[] =>
  Object.entries(entries).map(([path, [list, returns, doc]]) => {
    const params = Array.from(list.matchAll(/(\S+):(\S+)/g), ([, name, type]) => ({ name, type }));
    return declareFunction(path, { doc, params, returns });
  });

/** A value that is not a function, and has no fields to declare. */
export const declareValue = (path: string, type: string): string => `---@type ${type}\n${path} = nil`;

/** A whole file. `module` is the name by which `require` finds it, if it does. */
export const definitionFile = (declarations: readonly string[], module?: string): string =>
  `${[`---@meta${module === undefined ? "" : ` ${module}`}\n${HEADER}`, ...declarations].join("\n\n")}\n`;
