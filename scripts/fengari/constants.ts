/** Writes Fengari's constants as numbers. Until V8 optimises a function, reading a property is a call, and so is each `case`. */
import { createRequire } from "node:module";
import type { Patch } from "./patch.js";

const require = createRequire(import.meta.url);
const original = (file: string) => require(`fengari/src/${file}`);

// Its files require each other in a ring, which has to be entered here.
require("fengari");

const { BinOpr, UnOpr } = original("lcode.js");
const { OpCodesI, ...sizes } = original("lopcodes.js");

const CONSTANTS: Record<string, unknown> = {
  ...original("llex.js").RESERVED,
  ...original("lparser.js").expkind,
  ...BinOpr,
  ...UnOpr,
  ...OpCodesI,
  ...sizes,
  EOZ: original("lzio.js").EOZ,
};

const USE = /\b(case |(?:R|ek|(?:lparser\.)?expkind|OpCodesI|BinOpr|UnOpr|lopcodes)\.)([A-Z]\w+)\b(?!\.)/g;

export const constantsAsNumbers: Patch = (text) =>
  text.replace(USE, (use, before: string, name: string) =>
    typeof CONSTANTS[name] === "number" ? `${before === "case " ? before : ""}${CONSTANTS[name]}` : use,
  );
