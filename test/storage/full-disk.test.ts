import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";
import { processesOf, setDiskFull } from "../support/full-disk.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";
import { openTmux } from "../support/tmux.js";

describe.runIf(needs("prlimit"))("on a full disk", () => {
  test("a server says so, wakes and runs its computers, recovers, and fails if it stops unsaved", async () => {
    const server = await startServer();
    let user = await server.signIn("player1");
    const id = await user.create();
    await user.write(id, "data", "old");
    await user.start(id, `print("dozing") os.pullEvent("char") os.setComputerLabel("woken") print("awake")`);
    await user.see(id, "dozing");
    await server.restart();
    user = await server.signIn("player1");
    const free = async () => (await user.request("listFiles", { computer: id, path: "" })).free;
    const [before, processes] = [await free(), await processesOf(server)];

    setDiskFull(processes, true);
    user.type(id, "x");
    await user.see(id, "awake");
    await expect(user.request("create")).rejects.toThrow("The disk that holds the world is full");
    for (const size of [10, 200_000]) {
      await expect(user.write(id, "data", "x".repeat(size))).rejects.toThrow("the host's disk is full");
    }
    expect([await user.read(id, "data"), await free()]).toEqual(["old", before]);

    setDiskFull(processes, false);
    await user.write(id, "data", "new");
    await eventually(() => expect(user.computers.get(id).label).toBe("woken"));
    expect(server.log).not.toContain("internal error");

    setDiskFull(processes, true);
    expect(await server.stop()).toBe(1);
    expect(server.log).toMatch(/disk that holds the world is full.*could not be saved/s);
  }, 120_000);

  test("`run` fails if a file that its program left open cannot be saved", async () => {
    const cwd = temporaryFolder({
      data: "old",
      "job.lua": `fs.open("data", "w").write("new") print("written") read()`,
    });
    const child = startMoonrack(["run", "--write", "job.lua"], { cwd });
    const outcome = outcomeOf(child);
    await once(child.stdout, "data");
    setDiskFull([child.pid], true);
    child.stdin.end("\n");
    expect(await outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("/data: Out of space") });
    expect([readFileSync(join(cwd, "data"), "utf8"), readdirSync(cwd)]).toEqual(["old", ["data", "job.lua"]]);
  });

  test.runIf(needs("tmux"))(
    "the terminal interface says so, keeps running, and fails if it quits unsaved",
    async () => {
      const terminal = openTmux({ width: 120 });
      terminal.moonrack("--world", "world.db");
      await terminal.find(/│> +│/);
      const shell = terminal.state("#{pane_pid}");
      const command = [Number(readFileSync(`/proc/${shell}/task/${shell}/children`, "utf8"))];
      setDiskFull(command, true);
      terminal.type("label set kept\nmkdir folder\n");
      await terminal.find("The disk that holds the world is full");
      await terminal.find("Out of space");
      setDiskFull(command, false);
      terminal.type("mkdir folder\nlist\n");
      await terminal.find(/folder +rom/);

      setDiskFull(command, true);
      terminal.press("C-q");
      await terminal.find("The running programs were not saved. The disk that holds the world is full");
      terminal.type('echo "status $?"\n');
      await terminal.find("status 1");
      terminal.moonrack("computers", "--world", "world.db");
      await terminal.find("kept");
    },
    120_000,
  );
});
