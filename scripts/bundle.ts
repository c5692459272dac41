/** How the product is bundled. The benchmarks are bundled the same way, so that they measure what ships. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, type BuildResult, build, type Plugin } from "esbuild";
import { packagePath } from "../src/node/paths.js";

export const manifest = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

/** These find their own files at run time. */
const BENCHMARKED = ["fengari", "wasmoon", "puppeteer-core", "esbuild", "@vscode/debugadapter-testsupport"];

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
  metafile: true,
  logLevel: "warning",
};

/** These two contain all that they import, so that they need nothing of the bundler that takes them in. */
export const FOR_BROWSERS: BuildOptions = { ...PLAIN, platform: "browser", target: "es2022", external: [] };

export const FOR_NODE_BUNDLES: BuildOptions = {
  ...PLAIN,
  external: [],
  // `ws` requires Node's modules, and would look for two native addons.
  banner: { js: "const require = process.getBuiltinModule;" },
  define: { "process.env.WS_NO_BUFFER_UTIL": "true", "process.env.WS_NO_UTF_8_VALIDATE": "true" },
};

const IMPORT = /^import [^;]*;$/gm;
/** Only the comments of licences may follow them. */
const EXPORTS = /^export \{([^}]*)\};$(?=\s*(?:\/\*!|$(?![\s\S])))/m;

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
 * Puts a module's code inside one function. V8 takes every variable at the top of a module to be reassignable, but
 * treats those of a function as constants, so there it can fold them into the runtime's machine code.
 */
export function inOneScope(module: string): string {
  const exported = EXPORTS.exec(module)?.[1];
  if (exported === undefined) throw new Error("The bundle does not end with its exports");
  const names = exported.split(",").map((entry) => entry.trim().split(" as "));
  return `${module.match(IMPORT)?.join("\n") ?? ""}
    const [${names.map((name) => `$${name.at(-1)}`)}] = (() => {
      ${module.replace(EXPORTS, "").replace(IMPORT, "")}
      return [${names.map(([local]) => local)}];
    })();
    export { ${names.map((name) => `$${name.at(-1)} as ${name.at(-1)}`)} };\n`;
}

let lua: Promise<string> | undefined;

const luaInOneScope: Plugin = {
  name: "lua-in-one-scope",
  setup(bundler) {
    bundler.onLoad({ filter: /src[\\/]lua[\\/]index\.ts$/ }, async ({ path }) => {
      lua ??= build({ ...PLAIN, entryPoints: [path], write: false, plugins: [onlyLua] }).then(({ outputFiles }) =>
        inOneScope(outputFiles[0].text),
      );
      return { contents: await lua, resolveDir: packagePath() };
    });
  },
};

export const bundle = ({ plugins = [], ...options }: BuildOptions): Promise<BuildResult> =>
  build({ ...PLAIN, ...options, plugins: [luaInOneScope, ...plugins] });
