/** Paths are bytes, as Lua sees them, with no slash at either end. The root is "". */
import { decodeValidUtf8, encodeUtf8 } from "../../../../base/bytes.js";
import { cleanPath } from "../../../../computer/fs/paths.js";
import { toUnicode } from "../../../../computer/terminal/charset.js";

export { isWithin, nameOf, parentOf } from "../../../../computer/fs/paths.js";

export const join = (folder: string, name: string): string => (folder ? `${folder}/${name}` : name);

export const displayPath = (path: string): string =>
  path.replace(/[^/]+/g, (name) => decodeValidUtf8(name) ?? toUnicode(name));

/** Names are in Latin-1 where they can be, because that is what the shell can type. Others are kept whole as UTF-8. */
const storedPath = (typed: string): string =>
  typed
    .normalize("NFC")
    .split("/")
    .filter((name) => name !== "")
    .map((name) => (/[\u0100-\uffff]/.test(name) ? encodeUtf8(name) : name))
    .join("/");

/** The path that a computer would make of a name on the user's machine, where a backslash is no separator. */
export const permittedPath = (given: string, pathSegment: number): string =>
  cleanPath(storedPath(given.replaceAll("\\", "")), pathSegment);

/** The path that the user has typed, unless the computer would quietly make another of it. */
export function typedPath(typed: string, pathSegment: number): string {
  const path = storedPath(typed);
  const forbidden = /["*:<>?|]/.exec(path)?.[0];
  if (forbidden) throw new Error(`A computer forbids ${forbidden} in the name of a file.`);
  if (path.split("/").some((name) => name.length > pathSegment)) {
    throw new Error(`A name takes at most ${pathSegment} bytes, and a letter outside Latin-1 takes several.`);
  }
  return cleanPath(path, pathSegment);
}
