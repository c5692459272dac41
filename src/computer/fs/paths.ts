/** ComputerCraft's paths. A clean one has single forward slashes between its names, and none at either end. */

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it removes
const FORBIDDEN = /[\x00-\x1f"*:<>?|]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above
const FORBIDDEN_IN_PATTERN = /[\x00-\x1f":<>|]/g;
const SEPARATOR = /[/\\]/;
const ONLY_DOTS = /^\.*$/;

/** Most paths are like this, and need no cleaning but at the front. */
const PLAINLY_CLEAN = /^\/*\w[\w.-]*(?:\/\w[\w.-]*)*$/;

/** `String.trim` would also take byte 160, which ends the UTF-8 form of letters such as "à". */
function trimSpaces(name: string): string {
  let start = 0;
  let end = name.length;
  while (name[start] === " ") start++;
  while (end > start && name[end - 1] === " ") end--;
  return name.slice(start, end);
}

/** Drops forbidden characters, cuts long names and resolves dots. A path above the root keeps its leading `..`. */
export function cleanPath(path: string, pathSegment: number, keepWildcards = false): string {
  if (path.length <= pathSegment && PLAINLY_CLEAN.test(path)) {
    let start = 0;
    while (path[start] === "/") start++;
    return path.slice(start);
  }
  const names: string[] = [];
  for (const part of path.replace(keepWildcards ? FORBIDDEN_IN_PATTERN : FORBIDDEN, "").split(SEPARATOR)) {
    // Cutting comes first, so that it cannot turn a harmless name into "..".
    const name = trimSpaces(trimSpaces(part).slice(0, pathSegment));
    if (name === "..") {
      if (names.length > 0 && names.at(-1) !== "..") names.pop();
      else names.push(name);
    } else if (!ONLY_DOTS.test(name)) {
      names.push(name);
    }
  }
  return names.join("/");
}

export const splitPath = (path: string): string[] => (path === "" ? [] : path.split("/"));

export const joinPath = (parent: string, child: string): string =>
  parent === "" || child === "" ? parent + child : `${parent}/${child}`;

export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf("/"), 0));

export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export const isAboveRoot = (path: string): boolean => path === ".." || path.startsWith("../");

/** Whether `path` is `directory` or lies inside it. */
export const isWithin = (directory: string, path: string): boolean =>
  directory === "" ||
  (path.startsWith(directory) && (path.length === directory.length || path[directory.length] === "/"));

/** Matches one name, where `*` is any run of characters and `?` is any one. It never backtracks past the last `*`. */
export function matchesWildcard(pattern: string, name: string): boolean {
  let next = 0;
  let star = -1;
  let afterStar = 0;
  for (let index = 0; index < name.length; ) {
    if (pattern[next] === "*") {
      star = next++;
      afterStar = index;
    } else if (pattern[next] === "?" || pattern[next] === name[index]) {
      next++;
      index++;
    } else if (star >= 0) {
      next = star + 1;
      index = ++afterStar;
    } else {
      return false;
    }
  }
  while (pattern[next] === "*") next++;
  return next === pattern.length;
}
