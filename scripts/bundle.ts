/** How the product is bundled. The benchmarks are bundled the same way, so that they measure what ships. */
import { type BuildOptions, build, type Plugin } from "esbuild";
import { packagePath } from "../src/node/paths.js";

const PLAIN: BuildOptions = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  external: ["#fengari"],
  minifySyntax: true,
  logLevel: "warning",
};

const IMPORT = /^import [^;]*;$/gm;
const EXPORTS = /^export \{([^}]*)\};\s*$(?![\s\S])/m;

/**
 * Puts all of `src/lua` inside one function. V8 takes every variable at the top of a module to be reassignable, but
 * treats those of a function as constants, so there it can fold them into the runtime's machine code.
 */
const luaInOneScope: Plugin = {
  name: "lua-in-one-scope",
  setup(bundler) {
    bundler.onLoad({ filter: /src[\\/]lua[\\/]index\.ts$/ }, async ({ path }) => {
      const [{ text }] = (await build({ ...PLAIN, entryPoints: [path], write: false })).outputFiles ?? [];
      const exported = EXPORTS.exec(text)?.[1];
      if (exported === undefined) throw new Error("The bundle of src/lua does not end with its exports");
      const names = exported.split(",").map((entry) => entry.trim().split(" as "));
      const body = text.replace(EXPORTS, "").replace(IMPORT, "");
      const contents = `${text.match(IMPORT)?.join("\n") ?? ""}
        export const [${names.map((name) => name.at(-1))}] = (() => {
          ${body}
          return [${names.map(([local]) => local)}];
        })();`;
      return { contents, resolveDir: packagePath() };
    });
  },
};

export const bundle = (options: BuildOptions): Promise<unknown> =>
  build({ ...PLAIN, plugins: [luaInOneScope], ...options });
