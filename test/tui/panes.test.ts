import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { moonrack } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { openTmux } from "../support/tmux.js";
import { openFolder, PROMPT } from "./support.js";

describe.runIf(needs("tmux"))("tabs and panes", () => {
  test("a pane shows pixels as half blocks, and the status line names a limit", async () => {
    const terminal = openFolder({
      "startup.lua": `
        term.setGraphicsMode(1) term.drawPixels(0, 0, colours.red, 306, 171)
        local _, _, x = os.pullEvent("mouse_click")
        term.setGraphicsMode(0) print("at pixel " .. x) fs.open(("long/"):rep(300), "w")`,
    });
    terminal.click(await terminal.find("▀".repeat(40)));
    await terminal.find(/at pixel [1-6] /);
    await terminal.find("(limit: pathLength)");
  });

  test("an added computer has its own tab and disk, comes back, and keeps its files when removed", async () => {
    const terminal = openTmux();
    const world = `${terminal.home}/test.db`;
    terminal.moonrack("--world", world);
    await terminal.find(PROMPT);
    terminal.press("F3", "c");
    await terminal.find("─ computer #1 ─");
    await terminal.find(PROMPT);
    terminal.type("copy rom/motd.txt precious\nlabel set second\n");
    await terminal.find("─ second #1 ─");
    terminal.click(await terminal.find("1 computer #0"));
    await terminal.find("─ computer #0 ─");
    terminal.press("C-q");
    await terminal.gone("Terminate");

    terminal.moonrack("--world", world);
    await terminal.find("2 second #1");
    terminal.press("M-2", "F3", "r");
    await terminal.find("Remove second #1?");
    terminal.press("Enter");
    await terminal.gone("Remove second #1?");
    await terminal.find("─ second #1 ─");
    terminal.press("F3", "r", "y");
    await terminal.gone("second #1");
    terminal.press("C-q");
    await terminal.gone("Terminate");

    const exported = await moonrack(["export", "1", `${terminal.home}/out`, "--world", world]);
    expect(exported.stderr).toBe("");
    expect(readdirSync(`${terminal.home}/out`)).toContain("precious");
  });

  test("a monitor is shown beside its computer, can be touched, and can be removed", async () => {
    const terminal = openFolder(
      {
        "startup.lua": `
          print("ready")
          local _, side = os.pullEvent("peripheral")
          peripheral.call(side, "write", "Touch")
          local _, _, x, y = os.pullEvent("monitor_touch")
          print("touched " .. x .. "," .. y)
          os.pullEvent("peripheral_detach") print("detached")`,
      },
      { width: 140 },
    );
    await terminal.find("ready");
    terminal.press("F3", "m");
    const { x, y } = await terminal.find("Touch");
    terminal.click({ x: x + 2, y: y + 1 });
    await terminal.find("touched 3,2");
    terminal.press("F3", "r");
    await terminal.find("detached");
    await terminal.gone("Touch");
  });

  test("a monitor larger than the window scrolls, and touches land on the cell shown", async () => {
    const terminal = openFolder(
      {
        "startup.lua": `
          local monitor = peripheral.wrap("left")
          monitor.setCursorPos(81, 1) monitor.write("E")
          monitor.setCursorPos(1, 1) monitor.write("West")
          local _, _, x = os.pullEvent("monitor_touch")
          monitor.setCursorPos(70, 2) monitor.write("at " .. x)`,
      },
      { args: ["--attach", "left=monitor:8x6"] },
    );
    await terminal.find("monitor left");
    terminal.press("F4");
    await terminal.find("West");
    terminal.press("S-Right");
    terminal.click(await terminal.find(/E │/));
    await terminal.find("at 81");
  });

  test("a turtle's map follows it", async () => {
    const terminal = openFolder({}, { args: ["--turtle", "--position", "0,200,0", "--fuel", "50"] });
    await terminal.find(PROMPT);
    await terminal.find("map of turtle #0");
    await terminal.find("fuel 50");
    terminal.type("go up\n");
    await terminal.find("fuel 49");
    await terminal.find("201");
  });

  test("a project's computers are shown side by side, and a click moves the keyboard", async () => {
    const project = { computers: [{ label: "west" }, { label: "east" }] };
    const terminal = openFolder({ "moonrack.json": JSON.stringify(project) }, { width: 110 });
    await terminal.find(/│> +││> +│/);
    const { x, y } = await terminal.find("─ east #1");
    terminal.click({ x, y: y + 10 });
    terminal.type("id\n");
    expect((await terminal.find("computer #1")).x).toBeGreaterThan(53);
  });

  test("a computer that was added to a project is there at the next start", async () => {
    const terminal = openFolder({ "moonrack.json": '{ "computers": [{}] }' });
    await terminal.find(PROMPT);
    terminal.press("F3");
    await terminal.find("Add a turtle");
    terminal.type("t");
    await terminal.find("turtle #1");
    terminal.press("C-q");
    await terminal.until((screen) => /^\$\s*$/m.test(screen));
    terminal.moonrack("disk");
    await terminal.find("turtle #1");
  });
});
