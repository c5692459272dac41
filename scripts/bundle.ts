/** How the product is bundled. The benchmarks are bundled the same way, so that they measure what ships. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { packagePath } from "../src/node/paths.js";

const manifest = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

/** These find their own files at run time. */
const BENCHMARKED = ["fengari", "wasmoon", "playwright-core", "puppeteer-core", "esbuild"];

const PLAIN: BuildOptions = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // What is only a development dependency is bundled, so that it is neither installed nor looked up at start-up.
  external: ["#fengari", ...Object.keys(manifest.dependencies), ...BENCHMARKED],
  loader: { ".lua": "text" },
  mainFields: ["module", "main"],
  minifySyntax: true,
  logLevel: "warning",
};

const IMPORT = /^import [^;]*;$/gm;
const EXPORTS = /^export \{([^}]*)\};\s*$(?![\s\S])/m;

/** Leaves out everything beyond `src/lua`, which the rest of the bundle shares. */
const onlyLua: Plugin = {
  name: "only-lua",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]|\/base\// }, ({ path, resolveDir, kind }) =>
      kind === "entry-point" ? undefined : { path: path[0] === "." ? join(resolveDir, path) : path, external: true },
    );
  },
};

/**
 * Puts all of `src/lua` inside one function. V8 takes every variable at the top of a module to be reassignable, but
 * treats those of a function as constants, so there it can fold them into the runtime's machine code.
 */
const luaInOneScope: Plugin = {
  name: "lua-in-one-scope",
  setup(bundler) {
    bundler.onLoad({ filter: /src[\\/]lua[\\/]index\.ts$/ }, async ({ path }) => {
      const [{ text }] =
        (await build({ ...PLAIN, entryPoints: [path], write: false, plugins: [onlyLua] })).outputFiles ?? [];
      const exported = EXPORTS.exec(text)?.[1];
      if (exported === undefined) throw new Error("The bundle of src/lua does not end with its exports");
      const names = exported.split(",").map((entry) => entry.trim().split(" as "));
      const body = text.replace(EXPORTS, "").replace(IMPORT, "");
      const contents = `${text.match(IMPORT)?.join("\n") ?? ""}
        const [${names.map((name) => `$${name.at(-1)}`)}] = (() => {
          ${body}
          return [${names.map(([local]) => local)}];
        })();
        export { ${names.map((name) => `$${name.at(-1)} as ${name.at(-1)}`)} };`;
      return { contents, resolveDir: packagePath() };
    });
  },
};

export const bundle = (options: BuildOptions): Promise<unknown> =>
  build({ ...PLAIN, plugins: [luaInOneScope], ...options });
