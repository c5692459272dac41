/** `#assets` for a bundle that must run without the package's folder. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import type { Plugin } from "esbuild";
import { VERSION } from "../src/node/assets.js";

export interface Assets {
  /** Which of the package's files to carry, by a path such as `rom/bios.lua` or `dist/compiler-core.wasm`. */
  readonly files: RegExp;
  /** Without the compiler thread's script, large sources compile in slices on the calling thread. */
  readonly compiler?: boolean;
  /** Only Luan's library uses regular expressions. */
  readonly regex?: boolean;
}

function moduleOf({ files, compiler, regex }: Assets): string {
  const paths = ["rom", "data"]
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) => `${folder}/${path}`))
    .concat("dist/compiler-core.wasm")
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => files.test(path) && statSync(path).isFile());
  const contents = Object.fromEntries(paths.sort().map((path) => [path, readFileSync(path, "latin1")]));
  return `
    import { embeddedFiles } from "./src/base/embedded-files.js";
    ${regex ? 'import { RE2JS, RE2JSSyntaxException } from "re2js";' : "let RE2JS, RE2JSSyntaxException;"}
    export const packageFiles = embeddedFiles(${JSON.stringify(contents)});
    export const VERSION = ${JSON.stringify(VERSION)};
    export const compilerScript = () => ${JSON.stringify(compiler ? readFileSync("dist/compiler.js", "utf8") : "")};
    export const loadRe2 = () => ({ RE2JS, RE2JSSyntaxException });`;
}

export const embed = (assets: Assets): Plugin => ({
  name: "assets",
  setup(bundler) {
    bundler.onResolve({ filter: /^#assets$/ }, () => ({ path: "assets", namespace: "embedded" }));
    bundler.onLoad({ filter: /^/, namespace: "embedded" }, () => ({ contents: moduleOf(assets), resolveDir: "." }));
  },
});
