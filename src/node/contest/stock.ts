/** The bots and levels that come with Moonrack. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../paths.js";

export type Extension = ".bot" | ".level";

export const DEFAULT_LEVEL = "crossfire";

export const stockFolder = (): string => packagePath("computers/arena");

export const stockPath = (name: string, extension: Extension): string => join(stockFolder(), name + extension);

export const stockNames = (extension: Extension): string[] =>
  readdirSync(stockFolder())
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .sort();
