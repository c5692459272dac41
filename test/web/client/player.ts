/** Acting as the player on a server. These browsers have no WebGL, so blocks are chosen by their positions. */
import { expect, test } from "vitest";
import { fill, findButton, poll, press, read, shows, visibleText } from "../../support/page.js";
import { enter, openComputer, see } from "../pages.js";

export function playerTests(browser) {
  test("a user stocks a turtle, builds beside it and pauses time, and is asked before anything is lost", async () => {
    const { alice, page } = await openComputer(browser, { spec: { kind: "turtle" }, device: { expected: /WebGL/ } });
    const submit = async (label, text) => {
      await fill(page, label, text);
      await page.keyboard.press("Enter");
    };
    const lookAt = async (position, name) => {
      await submit("Position", position);
      await shows(page, `${name} at ${position}`);
    };
    await shows(page, "Fuel: 20000 of");
    await submit("Item", "Oak Log");
    for (const button of ["Take 64 oak log from slot 1", "Cancel", "Take 64 oak log from slot 1"]) {
      await press(page, button);
    }
    await submit("How many", "4");
    await findButton(page, "Take 60 oak log from slot 1");

    await press(page, "See it in 3D");
    await shows(page, "no WebGL");
    await enter(page, "go up");
    await shows(page, "at 0, 65, 0");
    const other = await alice.request("create", { kind: "turtle" });
    expect((await alice.request("inspect", { computer: other.id })).at).toEqual([2, 64, 0]);

    await lookAt("0, 64, 1", "air");
    await submit("Block for", "chest");
    await findButton(page, "Give");
    await submit("Item", "diamond");
    await findButton(page, "Take 64 diamond from slot 1");
    for (const button of ["Break", "Cancel"]) await press(page, button);
    await lookAt("0, 64, 2", "air");
    await submit("Block for", "lever");
    await press(page, "Use");
    await shows(page, "powered: true");
    await lookAt("0, 64, 1", "chest");
    await press(page, "Break");
    await shows(page, "Break the chest?");
    await press(page, "Break");
    await shows(page, "air at 0, 64, 1");

    await lookAt("0, 65, 0", "turtle_advanced");
    await press(page, "Pause");
    await poll(() => read(page, ".speeds [aria-pressed=true]")).toBe("Pause");
    await press(page, "Open its page");
    await shows(page, "Time is paused");
    await enter(page, "later");
    expect(await visibleText(page)).not.toContain("later");
    await press(page, "Resume");
    await see(page, "later");
  });
}
