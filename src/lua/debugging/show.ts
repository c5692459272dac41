/** Lua's values as a line of text. No metamethod runs, and no object is given an address. */
import { decodeValidUtf8 } from "../../base/bytes.js";
import { numberToString } from "../library/numbers.js";
import { Native } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { Closure, type Value } from "../runtime/values.js";
import { functionNameOf } from "./calls.js";

const LONGEST_STRING = 2000;
const PREVIEW_LENGTH = 80;

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

const escapeByte = (byte: string): string => ESCAPES[byte] ?? `\\${String(byte.charCodeAt(0)).padStart(3, "0")}`;

/** As Lua would read it back. UTF-8 is shown as text, and other bytes by number. */
function quote(bytes: string, longest = LONGEST_STRING): string {
  const start = bytes.slice(0, longest);
  const text = decodeValidUtf8(start.replace(/[^ -~\x80-\xff]|["\\]/g, escapeByte));
  const shown = text === undefined || /\p{Cc}/u.test(text) ? start.replace(/[^ -~]|["\\]/g, escapeByte) : text;
  return `"${shown}"${bytes.length > longest ? `… (${bytes.length} bytes)` : ""}`;
}

export const isName = (key: unknown): key is string => typeof key === "string" && /^[A-Za-z_]\w*$/.test(key);

export const showKey = (key: Value): string => (isName(key) ? key : `[${showValue(key, true)}]`);

function preview(table: Table): string {
  const parts: string[] = [];
  let length = 0;
  for (const [key, value] of table.entries()) {
    if (length > PREVIEW_LENGTH) return `{${parts.join(", ")}, …}`;
    parts.push(key === parts.length + 1 ? showValue(value, true) : `${showKey(key)} = ${showValue(value, true)}`);
    length += parts[parts.length - 1].length + 2;
  }
  return `{${parts.join(", ")}}`;
}

export function showValue(value: Value, isBrief = false): string {
  if (value === undefined) return "nil";
  if (typeof value === "boolean") return String(value);
  if (typeof value === "number") return numberToString(value);
  if (typeof value === "string") return quote(value, isBrief ? PREVIEW_LENGTH : LONGEST_STRING);
  if (value instanceof Table) return isBrief ? "{…}" : preview(value);
  if (isBrief) return value.type;
  if (value instanceof Thread) return `coroutine (${value.status})`;
  if (value instanceof Native) return "function (built in)";
  if (!(value instanceof Closure)) return value.type === "userdata" ? value.object.kind.name : value.type;
  const { chunk, firstLine } = value.prototype;
  return `function ${functionNameOf(value.prototype) ?? "?"} (${chunk.shortName}:${firstLine})`;
}
