/** Builds `dist/sandbox`, the package `moonrack-sandbox`. Each of its entries is one file that runs anywhere. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { type BuildResult, build, type Plugin } from "esbuild";
import { type Assets, embed } from "./assets.js";
import { FOR_BROWSERS, inOneScope, manifest } from "./bundle.js";
import { noticesOf } from "./notices.js";

export const SANDBOX_FOLDER = "dist/sandbox";

/** What a sandbox can load of the ROM, and what every sandbox that has `require` does. */
const BUILT_IN_MODULES = /^rom\/modules\/main\/(?!moonrack\/(bios|errors|programs|shell|testing)\/)/;
const PREDEFINED = /\/libraries\/predefined\.lua$/;

const ONLY_IN_FULL = '() => { throw new Error("That needs the Sandbox of moonrack-sandbox/full."); }';

/** Modules that an entry leaves out, by how they are imported, with what stands in for each. */
type StandIns = Readonly<Record<string, string>>;

const FOR_COMPUTERS: StandIns = { "./http.js": "export {};" };
const FOR_FULL: StandIns = {
  "./fengari/engine.js": `export const createFengariEngine = ${ONLY_IN_FULL};`,
  "./library/introspection/index.js": `export const introspectionNatives = ${ONLY_IN_FULL};`,
  "./program.js": `export const Instruction = {}, compile = ${ONLY_IN_FULL};`,
  "../dialect/translate.js": `export const DIALECTS = [], translate = ${ONLY_IN_FULL};`,
};

const without = (standIns: StandIns): Plugin => ({
  name: "without",
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(standIns).join("|")})$`);
    bundler.onResolve({ filter }, ({ path }) => (path in standIns ? { path, namespace: "stand-in" } : undefined));
    bundler.onLoad({ filter, namespace: "stand-in" }, ({ path }) => ({ contents: standIns[path], resolveDir: "." }));
  },
});

async function buildEntry(file: string, assets: Assets, standIns: StandIns): Promise<BuildResult> {
  const result = await build({
    ...FOR_BROWSERS,
    entryPoints: ["src/sandbox/index.ts"],
    write: false,
    plugins: [embed(assets), without(standIns)],
  });
  writeFileSync(`${SANDBOX_FOLDER}/${file}`, inOneScope(result.outputFiles[0].text));
  return result;
}

export async function buildSandboxPackage(): Promise<void> {
  const builds = await Promise.all([
    buildEntry("index.js", { files: PREDEFINED }, { ...FOR_COMPUTERS, ...FOR_FULL }),
    buildEntry("full.js", { files: BUILT_IN_MODULES, compiler: true, regex: true }, FOR_COMPUTERS),
  ]);
  const entry = (file: string) => ({ types: "./types/src/sandbox/index.d.ts", default: file });
  const { version, license, type, engines } = manifest;
  const description = "Runs other people's Lua in a game, with limits on fuel and memory, in any JavaScript runtime";
  const exports = { ".": entry("./index.js"), "./full": entry("./full.js"), "./package.json": "./package.json" };
  const own = { name: "moonrack-sandbox", version, description, license, type, engines, sideEffects: false, exports };
  writeFileSync(`${SANDBOX_FOLDER}/package.json`, `${JSON.stringify(own, undefined, 2)}\n`);
  writeFileSync(`${SANDBOX_FOLDER}/LICENSE`, `${readFileSync("LICENSE", "utf8")}\n---\n\n${noticesOf(builds)}`);
  copyFileSync("docs/sandbox-package.md", `${SANDBOX_FOLDER}/README.md`);
}
