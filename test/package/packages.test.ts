/** What is published. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { publint } from "publint";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { bundled, project, reporting, run } from "./support.js";

test("moonrack-sandbox packs, installs alone, and does what its README says", async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(packagePath("dist/sandbox/README.md"), "utf8"));
  const folder = project({ "main.js": example });
  rmSync(join(folder, "node_modules"), { recursive: true });
  const file = await run(folder, "npm", "pack", "--silent", packagePath("dist/sandbox"));
  await run(folder, "npm", "install", "--offline", "--no-audit", `./${file.trim()}`);
  const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
  expect(Object.keys(packages)).toEqual(["", "node_modules/moonrack-sandbox"]);
  expect(packages["node_modules/moonrack-sandbox"].hasInstallScript).toBeUndefined();
  expect(await run(folder, process.execPath, "main.js")).toBe("hello player1\n");
});

test("its Sandbox is at most 150 kB, minified and gzipped", async () => {
  const code = await bundled('export { Sandbox } from "moonrack-sandbox";', { minify: true });
  expect(gzipSync(code).length).toBeLessThanOrEqual(150_000);
});

test("its full entry has the dialects, and the other says where they are", async () => {
  const tour = async (name) => {
    const main = `import { Sandbox } from "${name}"; import { tourSandbox } from "./tour.js";
      ${reporting("tourSandbox({ Sandbox })")}`;
    return JSON.parse(await run(project({ "main.js": main }), process.execPath, "main.js"));
  };
  const [full, small] = await Promise.all([tour("moonrack-sandbox/full"), tour("moonrack-sandbox")]);
  expect(full).toMatchObject({ long: ["waiting", 5000], regex: "12" });
  expect(small).toEqual({ ...full, regex: expect.stringContaining("moonrack-sandbox/full") });
});

test("with no thread to compile on, a large source is parsed in many steps, however it is nested", async () => {
  // Each reading of this clock is a millisecond later, so the count of turns depends on the parser alone.
  const main = `import { Sandbox } from "moonrack-sandbox";
    let [time, turns] = [0, 0];
    performance.now = () => time++;
    globalThis.MessageChannel = class extends MessageChannel { counted = turns++ };
    const box = new Sandbox({ fuel: 1e8, limits: { compileTime: 3600 } });
    box.load("return (function() return #{ " + "{ 1, 2 },".repeat(20_000) + " } end)()");
    console.log(JSON.stringify([(await box.settle()).value, turns]));`;
  const [length, turns] = JSON.parse(await run(project({ "main.js": main }), process.execPath, "main.js"));
  expect(length).toBe(20_000);
  expect(turns).toBeGreaterThan(50);
});

test.each([".", "dist/sandbox"])("publint finds nothing wrong in %s", async (folder) => {
  const { messages } = await publint({ pkgDir: packagePath(folder), pack: false, strict: true, level: "warning" });
  // Packing would build again under the other tests, and without it publint also sees the inner package.
  expect(messages.filter(({ args }) => args.filePath !== "./dist/sandbox/package.json")).toEqual([]);
});

test.each(["moonrack", "moonrack-sandbox"])("a consumer of %s passes tsc with no types but its own", async (name) => {
  const compilerOptions = { strict: true, skipLibCheck: false, module: "NodeNext", target: "ES2022", types: [] };
  const folder = project({
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts"] }),
    "main.ts": `import { arg, defineClass, luaFunction, luaMethod, type Outcome, Sandbox } from "${name}";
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
  await run(folder, process.execPath, packagePath("node_modules/typescript/bin/tsc"));
  expect(await run(folder, process.execPath, "main.js")).toBe("X2.0\n");
});
