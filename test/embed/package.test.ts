/** Uses the built package as another project would. */
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { temporaryFolder } from "../support/cli.js";

function project(files) {
  const folder = temporaryFolder({ "package.json": '{"type": "module"}', ...files });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packagePath(), join(folder, "node_modules/moonrack"));
  return folder;
}

async function node(cwd, ...args) {
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd }).catch((error) => {
    throw new Error(error.stdout + error.stderr);
  });
  return stdout;
}

const examples = [
  ...readFileSync(packagePath("docs/embedding.md"), "utf8").matchAll(/^### (.*)\n[^#]*?```js\n([\s\S]*?)```/gm),
];

test("the manual has examples", () => expect(examples.length).toBeGreaterThan(5));

test.each(examples.map(([, title, code]) => [title, code]))(
  "the manual's example prints what it says: %s",
  async (_, code) => {
    const promised = [...code.matchAll(/\/\/ prints: (.*\n)/g)].map(([, line]) => line).join("");
    expect(await node(project({ "main.js": code }), "main.js")).toBe(promised);
  },
);

test("importing the library starts nothing, and loads no heavy package", async () => {
  const folder = project({
    "hooks.js": `import { writeSync } from "node:fs";
      export const resolve = (name, context, next) => { writeSync(1, name + "\\n"); return next(name, context); };`,
    "main.js": `import { register } from "node:module";
      register("./hooks.js", import.meta.url);
      const state = () => JSON.stringify([Object.getOwnPropertyNames(globalThis), process.eventNames()]);
      const before = state();
      const { createComputer } = await import("moonrack");
      if (state() !== before) throw new Error("The import changed the process");
      await createComputer();`,
  });
  const loaded = await node(folder, "main.js");
  expect(loaded).toContain("moonrack");
  expect(loaded).not.toMatch(/sqlite|blessed|zod|undici|commander/);
});

test("a TypeScript consumer type-checks against the declarations, and runs", async () => {
  const folder = project({
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        strict: true,
        module: "NodeNext",
        target: "ES2023",
        typeRoots: [packagePath("node_modules/@types")],
        types: ["node"],
      },
      files: ["main.ts"],
    }),
    "main.ts": `import { arg, defineClass, luaFunction, luaMethod, type Outcome, Sandbox } from "moonrack";
      const Ship = defineClass<{ x: number }>("Ship", {
        methods: { at: (ship) => ship.x, move: luaMethod([arg.finite], (ship, by) => (ship.x += by)) },
      });
      const label = luaFunction([arg.object(Ship), arg.string], (ship, name) => name.toUpperCase() + ship.x.toFixed(1));
      // @ts-expect-error A checked string is no number.
      luaFunction([arg.string], (text: number) => text);
      const box = new Sandbox({ globals: { label, ship: Ship.wrap({ x: 1 }) } });
      const outcome: Outcome = box.load("ship:move(1) return label(ship, 'x')");
      console.log(outcome.status === "finished" ? outcome.value : outcome.status);`,
  });
  const tsc = packagePath("node_modules/typescript/bin/tsc");
  await node(packagePath(), tsc, "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types");
  await node(folder, tsc);
  expect(await node(folder, "main.js")).toBe("X2.0\n");
}, 120_000);
