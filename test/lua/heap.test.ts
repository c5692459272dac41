import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { bundle } from "../../scripts/bundle.js";
import { packagePath } from "../../src/node/paths.js";

const PATIENCE_MS = 240_000;

test(
  "whatever a script keeps of any operation, the real heap stays within a small multiple of the count",
  async () => {
    const outfile = packagePath(".build/heap-probe.js");
    await bundle({ entryPoints: [packagePath("test/lua/heap-probe.ts")], outfile });
    // V8's optimiser holds on to values while it works, so it must not work meanwhile.
    const args = ["--expose-gc", "--single-threaded", outfile, process.env.MOONRACK_SEED ?? "1"];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: PATIENCE_MS });
    const { names, faults } = JSON.parse(stdout);
    expect(names).toEqual(expect.arrayContaining(["a .. b", "string.format", "introspection.getgc", "fs.getName"]));
    expect(faults).toEqual([]);
  },
  PATIENCE_MS,
);
