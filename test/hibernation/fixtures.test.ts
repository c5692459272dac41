// The first release wrote these files, from the programs beside them. They are never made again.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Monitor } from "../../apis/devices/monitor.js";
import { screenText } from "../../src/computer/terminal/index.js";
import { setDumpKey } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { openWorld, Restartable } from "./support.js";

const fixture = (name) => packagePath("test/fixtures/hibernated-1", name);

test("a world that the first release hibernated resumes", async () => {
  const file = join(temporaryFolder(), "world.db");
  writeFileSync(file, gunzipSync(readFileSync(fixture("world.db.gz"))));
  const world = openWorld(file);
  setDumpKey(world.snapshots.dumpKey());
  const running = new Restartable({ world, project: { computers: [{ id: 0, kind: "turtle" }, { id: 1 }, { id: 2 }] } });
  expect(running.notices).toEqual([]);
  expect(running.computer.redstone.output.back).toBe(7);
  expect(screenText(running.site.devices(Monitor)[0].model.terminal)).toContain("on the monitor");

  await running.send("go");
  await running.driver.advance({ seconds: 6 });
  expect(running.output).toBe("caught AB 123 true 27 5 3000003\t3\tdumped\tnil\tbefore after\n");
  const editor = running.site.find(2).computer;
  editor.queueEvent("char", "!");
  await running.scheduler.idle();
  expect(screenText(editor.terminal)).toContain("unsaved text!");
  expect(running.faults).toEqual([]);
});

test("a checkpoint of the first release resumes", async () => {
  const cwd = temporaryFolder({ "asking.lua": "error('started again')" });
  copyFileSync(fixture("asking.checkpoint"), join(cwd, "saved"));
  const outcome = await moonrack(["run", "--checkpoint", "saved", "asking.lua"], { cwd, input: "Ada\n" });
  expect(outcome).toEqual({ status: 0, stdout: "hello Ada\n", stderr: "" });
});
