/** `#assets`, from the installed package's folder. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import type { PackageFiles } from "../base/package-files.js";
import { packagePath } from "./paths.js";

const stat = (path: string) => statSync(packagePath(path), { throwIfNoEntry: false });

export const packageFiles: PackageFiles = {
  list: (path) => (stat(path)?.isDirectory() ? readdirSync(packagePath(path)) : undefined),
  read: (path) => (stat(path)?.isFile() ? readFileSync(packagePath(path)) : undefined),
};

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;

export const compilerScript = (): string => readFileSync(packagePath("dist", "compiler.js"), "utf8");

/** Most processes never use it, so it is not imported at start-up. */
export const loadRe2 = (): typeof import("re2js") => createRequire(import.meta.url)("re2js");
