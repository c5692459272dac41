import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { bundle } from "../../scripts/bundle.js";
import { packagePath } from "../../src/node/paths.js";

test("the primer takes every path through the interpreter that V8 keeps notes on", async () => {
  const outfile = packagePath(".build/primer.js");
  await bundle({ entryPoints: [packagePath("src/lua/index.ts")], outfile });
  // The primer runs once in a process, so it needs a new one.
  const probe = `
    import { Session } from "node:inspector/promises";
    const session = new Session();
    session.connect();
    await session.post("Profiler.enable");
    await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
    (await import(process.argv[1])).primeNow();
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const { functions } = result.find(({ url }) => url === process.argv[1]);
    console.log(JSON.stringify(functions.find(({ functionName }) => functionName === "interpret").ranges));`;
  const args = ["--input-type=module", "-e", probe, pathToFileURL(outfile).href];
  const ranges = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));

  const source = readFileSync(outfile, "utf8");
  const missed = ranges
    .filter(({ count }) => count === 0)
    .map((range) => source.slice(range.startOffset, range.endOffset));
  expect(missed.filter((text) => !/^\s*(return \w+;)?\s*$/.test(text))).toEqual([]);
});
