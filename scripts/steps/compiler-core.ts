/**
 * Builds the AssemblyScript of `src/lua/compile/compiler/` as `dist/compiler-core.wasm`, and translates that to
 * `dist/compiler-core.js` for wherever WebAssembly may not run. It takes long, so it is done only after a change.
 */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { transformSync } from "esbuild";

const FOLDER = "src/lua/compile";
const BINARY = "dist/compiler-core.wasm";
const SCRIPT = "dist/compiler-core.js";

const INPUTS = [
  ...readdirSync(`${FOLDER}/compiler`).map((file) => `${FOLDER}/compiler/${file}`),
  `${FOLDER}/image-layout.ts`,
  `${FOLDER}/opcodes.ts`,
  "node_modules/assemblyscript/package.json",
  "scripts/steps/compiler-core.ts",
];

const OPTIONS = [
  "--outFile=core.wasm",
  // Memory is only ever taken, until the next source starts afresh.
  "--runtime=stub",
  "--use=abort=",
  "--noAssert",
  "--uncheckedBehavior=always",
];

async function compile(): Promise<Uint8Array> {
  const asc = await import("assemblyscript/asc");
  let binary: Uint8Array = new Uint8Array(0);
  const { error, stderr } = await asc.main([`${FOLDER}/compiler/index.ts`, ...OPTIONS], {
    // AssemblyScript does not know TypeScript's way of naming a module by what it compiles to.
    readFile(named) {
      const path = named.replace(/\.js\.ts$/, ".ts");
      return INPUTS.includes(path) ? readFileSync(path, "utf8") : null;
    },
    writeFile(_, contents) {
      binary = contents as Uint8Array;
    },
  });
  if (error) throw new Error(`${stderr}`);
  return binary;
}

/** Binaryen writes a module that is one instance. This makes it a function that answers a new one each time. */
function asFactory(module: string): string {
  const body = /^import .*?;$(.*)^var retasmFunc = /ms.exec(module)?.[1];
  if (body === undefined) throw new Error("Binaryen's JavaScript has changed its form");
  return `export default function (imports) { ${body} return asmFunc(imports); }`;
}

async function build(banner: string): Promise<void> {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, SignExt } = binaryen.Features;
  const module = binaryen.readBinaryWithFeatures(
    await compile(),
    BulkMemory | BulkMemoryOpt | MutableGlobals | SignExt,
  );
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  module.optimize();
  // Asyncify rewrites the functions that can reach `pause`, so that they can be left and entered again.
  binaryen.setPassArgument("asyncify-imports", "host.js.pause");
  module.runPasses(["asyncify"]);
  binaryen.setOptimizeLevel(2);
  module.optimize();
  writeFileSync(BINARY, module.emitBinary());
  writeFileSync(SCRIPT, transformSync(asFactory(module.emitAsmjs()), { minify: true, lineLimit: 500, banner }).code);
}

const digest = INPUTS.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256")).digest("hex");
const banner = `// @ts-nocheck\n// Built from sources whose hash is ${digest}.`;
if (!existsSync(BINARY) || !existsSync(SCRIPT) || !readFileSync(SCRIPT, "utf8").startsWith(banner)) await build(banner);
