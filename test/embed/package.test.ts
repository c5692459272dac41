/** Uses the built package as another project would. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { project, run } from "../package/support.js";

const node = (cwd, ...args) => run(cwd, process.execPath, ...args);

const examples = [
  ...readFileSync(packagePath("docs/guides/embedding.md"), "utf8").matchAll(/^## (.*)\n[^#]*?```js\n([\s\S]*?)```/gm),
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
