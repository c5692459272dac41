/** The bots and levels that come with Moonrack. */
import { readdirSync } from "node:fs";
import { packagePath } from "../paths.js";

export type Extension = ".bot" | ".level";

export const DEFAULT_LEVEL = "crossfire";

export const stockPath = (name: string, extension: Extension | ""): string =>
  packagePath("computers/arena", name + extension);

export const stockNames = (extension: Extension): string[] =>
  readdirSync(packagePath("computers/arena"))
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .sort();
