/** Signing in and out, sharing, and the admin's screen. */
import { expect, test } from "vitest";
import {
  chord,
  fill,
  findButton,
  labelled,
  poll,
  press,
  read,
  readAll,
  shows,
  visibleText,
} from "../../support/page.js";
import { startServer } from "../../support/server.js";
import {
  atPrompt,
  CODE,
  enter,
  manage,
  openComputer,
  openTab,
  overflowOf,
  panel,
  screenOf,
  see,
  tabTo,
  writeProgram,
} from "../pages.js";

export function accountTests(browser) {
  test("two users write programs and chat over rednet, and neither sees the other's screen or files", async () => {
    const server = await browser.emptyServer();
    const arrive = async (name) => {
      const page = await browser.open(server.url);
      await fill(page, "Token", await server.addUser(name));
      await press(page, "Sign in");
      await press(page, "New computer");
      await fill(page, "Label", `${name}-box`);
      await press(page, "Create");
      await atPrompt(page);
      await writeProgram(
        page,
        `${name}.lua`,
        `rednet.open("back") print("${name}-secret")
         parallel.waitForAll(
           function() while true do rednet.broadcast(read()) end end,
           function() while true do print("heard " .. select(2, rednet.receive())) end end)`,
      );
      await press(page, "Run");
      await see(page, `${name}-secret`);
      return { name, page, address: page.url() };
    };
    const [alice, bob] = await Promise.all([arrive("alice"), arrive("bob")]);

    await enter(alice.page, "Hello, Bob!");
    await see(bob.page, "heard Hello, Bob!");
    await enter(bob.page, "Hello, Alice!");
    await see(alice.page, "heard Hello, Alice!");

    for (const [{ page, name }, other] of [
      [alice, bob],
      [bob, alice],
    ]) {
      expect(await readAll(page, ".entry > :first-child")).toEqual(["rom", `${name}.lua`]);
      await page.goto(other.address);
      await shows(page, "No such computer");
      await press(page, "Back to your computers");
      await poll(() => readAll(page, ".computer-card")).toEqual([expect.stringContaining(`${name}-secret`)]);
      expect(await page.content()).not.toContain(other.name);
    }
  });

  test("an invite link makes an account, which lasts until its token is revoked", async () => {
    const server = await startServer({ claimsAdmin: false });
    const admin = await browser.open(`${server.url}/#token=${server.linkToken}`);
    server.tokens.set("admin", await read(admin, labelled("Token"), "value"));
    expect((await server.signIn("admin")).welcome.user.admin).toBe(true);
    await admin.reload();
    await press(admin, "admin");
    expect(admin.url()).not.toContain(server.linkToken);
    await press(admin, "Invite someone");
    await press(admin, "Make a link");
    const guest = await browser.open(await read(admin, labelled("Link"), "value"));
    await fill(guest, "Name", "carol");
    await press(guest, "Join");
    const token = await read(guest, labelled("Token"), "value");
    await guest.reload();
    await shows(guest, "No computers yet");

    await server.user("reset", "carol");
    await fill(guest, "Token", token);
    await press(guest, "Sign in");
    await poll(() => read(guest, "[role=alert]")).toMatch(/token/);

    await press(admin, "Done");
    const otherTab = await openTab(admin, server.url);
    await shows(otherTab, "No computers yet");
    await admin.bringToFront();
    await press(admin, "admin");
    for (const button of ["Sign out", "Cancel", "admin", "Sign out", "Sign out"]) await press(admin, button);
    for (const tab of [admin, otherTab]) await shows(tab, "Paste the token");
    const stored = await admin.evaluate(() => Object.keys(localStorage));
    expect(stored.filter((key) => !key.includes(".tab/"))).toEqual([]);
  });

  test("a viewer sees the screen, types once given control, and loses it all with the share", async () => {
    const { server, page, id } = await openComputer(browser, { files: { "notes.txt": "" } });
    const bob = await browser.open(`${server.url}/#token=${await server.addUser("bob")}`);
    const share = async (level) => {
      await press(page, "Share");
      await fill(page, "User", "bob");
      await page.type(labelled("Access"), level);
      await press(page, "Share");
      await poll(() => read(page, ".shares")).toContain(level);
      await press(page, "Done");
    };

    await share("View only");
    await press(bob, `Computer ${id}`);
    await enter(page, "from-alice");
    await see(bob, "from-alice");
    expect(await readAll(bob, ".keyboard, .files, [title=Reboot]")).toEqual([]);

    await share("Control");
    await findButton(bob, "notes.txt");
    await enter(bob, "from-bob");
    await see(page, "from-bob");

    await press(page, "Share");
    await press(page, "Stop sharing with bob");
    await shows(bob, "No such computer");
    await press(page, "Done");
    await manage(page, "Remove");
    await press(page, "Remove");
    await shows(page, "No computers yet");
  });

  test("labels, file names and output stay text, under a policy that allows no inline code", async () => {
    const label = "<img src=x onerror=alert(1)>";
    const name = "&lt;b&gt;'`x` onclick=alert(1) \xe9.lua";
    const { server, page } = await openComputer(browser, {
      spec: { label },
      files: { [name]: "--</div><script>alert(1)</script>", "show.lua": 'print("<script>alert(1)</script>")' },
    });
    await enter(page, "show");
    await see(page, "<script>alert(1)</script>");
    await press(page, name);
    expect(await read(page, CODE)).toBe("--</div><script>alert(1)</script>");
    expect(await read(page, ".nameplate strong")).toBe(label);
    expect(await readAll(page, "main img, main script, main b, style")).toEqual([]);

    const policy = (await fetch(server.url)).headers.get("content-security-policy");
    expect(policy).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
    expect(policy).not.toContain("unsafe");
  });

  test("an admin manages users, invites and load, and a suspended user carries on once resumed", async () => {
    const { server, page, id } = await openComputer(browser, { spec: { label: "hog" } });
    const admin = await browser.open(`${server.url}/#token=${server.adminToken}`);
    const manageUser = async (name, ...buttons) => {
      for (const button of [`Manage ${name}`, ...buttons]) await press(admin, button);
    };
    expect(await visibleText(page)).not.toContain("Admin");
    await press(admin, "Admin");

    await manageUser("alice", "Edit");
    await fill(admin, "Groups", "red, blue");
    await fill(admin, "Computers", "2");
    await admin.locator(labelled("router")).click();
    await press(admin, "Save");
    await shows(admin, /alice\s+1\s+red, blue\s+router\s+userComputers 2/);

    await enter(page, "still-here");
    await manage(page, "Change network");
    await page.select("dialog select", "red");
    await press(page, "Change");
    await shows(page, "red network");
    await manageUser("alice", "Edit");
    await fill(admin, "Groups", "blue");
    await press(admin, "Save");
    await shows(page, "private network");
    await enter(page, "and-now");
    await poll(() => screenOf(page)).toMatch(/still-here.*and-now/s);

    await writeProgram(page, "spin.lua", "while true do for _ = 1, 1e6 do end sleep(0) end");
    await manageUser("alice", "Suspend", "Suspend");
    await shows(page, "This account is suspended");
    await page.reload();
    await shows(page, "This account is suspended");
    await manageUser("alice", "Resume");
    await press(page, "Run");
    await shows(admin, new RegExp(`#${id} hog\\s+(?!0\\.0)[\\d.]+%\\s+[1-9]`));
    await press(admin, `Stop computer ${id} (hog) of alice`);
    await press(admin, "Stop");
    await shows(page, "This computer is off");

    await press(admin, "New invite");
    await press(admin, "Make a link");
    const invite = (await read(admin, labelled("Link"), "value")).split("=")[1];
    for (const button of ["Done", "Revoke", "Revoke"]) await press(admin, button);
    await poll(() => visibleText(admin)).not.toContain("Revoke");
    await expect(server.connect({ invite, name: "late" }).welcome).rejects.toThrow("not valid");

    await press(admin, "Add a user");
    await fill(admin, "Name", "player1");
    await press(admin, "Add");
    const first = await read(admin, labelled("Token"), "value");
    await press(admin, "Done");
    await manageUser("player1", "Reset the token", "Reset");
    await server.connect({ token: await read(admin, labelled("Token"), "value") }).welcome;
    await expect(server.connect({ token: first }).welcome).rejects.toThrow("does not know that token");
    await press(admin, "Done");
    await admin.setViewport({ width: 360, height: 700 });
    expect(await overflowOf(admin)).toEqual([]);
    await manageUser("alice", "Remove", "Remove");
    await shows(page, "does not know that token");
  });

  test("a newcomer gets from an invite link to a moving turtle, by the page's advice and the keyboard alone", async () => {
    const server = await browser.emptyServer();
    const { code } = await (await server.signIn("admin")).request("invite");
    const page = await browser.open(`${server.url}/#invite=${code}`);
    await page.waitForSelector("input:focus");
    await page.keyboard.type("player1\n");
    for (const button of ["Done", "Start with a turtle", "Create"]) await tabTo(page, button);
    await atPrompt(page);
    await page.keyboard.type(`${await read(page, ".guide code")}\n`);
    await poll(() => read(page, panel("Map"))).toMatch(/0,? \d+,? -3/);
    await page.keyboard.press("Escape");
    await tabTo(page, "Open an example");
    await poll(() => read(page, CODE)).toContain("turtle.forward");
    await chord(page, "Control", "Enter");
    await see(page, "Side 2");
    const bottomOfMap = await page.$eval(".map", (map) => map.getBoundingClientRect().bottom);
    expect(bottomOfMap).toBeLessThan(page.viewport().height);

    await page.keyboard.press("Escape");
    await tabTo(page, "Manage", "Shift");
    await tabTo(page, "Change label");
    await fill(page, "Label", "Крот");
    await page.keyboard.press("Enter");
    await shows(page, 'A label cannot have "К"');
    await page.keyboard.press("Escape");
    await poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe("Manage");
  });
}
