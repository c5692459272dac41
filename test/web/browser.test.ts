import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { KEYS } from "../../src/computer/terminal/index.js";
import { useBrowser } from "../support/browser.js";
import { temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { chord, fill, findButton, labelled, poll, press, read, readAll, shows, visibleText } from "../support/page.js";
import { startServer } from "../support/server.js";
import {
  atPrompt,
  CODE,
  drag,
  drop,
  enter,
  manage,
  panel,
  placeOf,
  replaceCode,
  screenOf,
  see,
  writeProgram,
} from "./pages.js";

const PHONE = { viewport: { width: 390, height: 780, deviceScaleFactor: 3, hasTouch: true, isMobile: true } };

/** Appends each event of the user's to a file. */
const RECORDER = `
  print("recording")
  while true do
    local event = { os.pullEventRaw() }
    for index, value in ipairs(event) do event[index] = tostring(value) end
    local file = fs.open("events", "a")
    file.writeLine(table.concat(event, " "))
    file.close()
  end`;

describe.runIf(needs("chromium"))("the browser client", () => {
  const browser = useBrowser();

  /** A server on which Alice has one computer, open at its prompt. */
  async function openComputer({ files = {}, spec = {}, device = {}, settings = {} } = {}) {
    const server = await startServer({ settings });
    const alice = await server.signIn("alice");
    const { id } = await alice.client.request("create", spec);
    const write = (path, contents) => alice.write(id, path, contents);
    const readFile = (path) => alice.read(id, path);
    for (const [path, contents] of Object.entries(files)) await write(path, contents);
    const page = await browser.open(`${server.url}/#token=${alice.token}`, device);
    await page.locator(".computer-card a").click();
    await atPrompt(page);
    return { server, page, readFile, write };
  }

  /** `expectEvents` checks all that has arrived since it was last called. */
  async function openRecorder(options = {}) {
    const opened = await openComputer({ ...options, files: { "record.lua": RECORDER, events: "" } });
    await enter(opened.page, "record");
    await see(opened.page, "recording");
    await poll(() => opened.readFile("events")).toBe(`key_up ${KEYS.enter}\n`);
    let seen = 1;
    const expectEvents = async (...events) => {
      await poll(async () => (await opened.readFile("events")).split("\n").slice(seen, -1)).toEqual(events);
      seen += events.length;
    };
    return { ...opened, expectEvents };
  }

  const tapped = (key, ...between) => [`key ${key} false`, ...between, `key_up ${key}`];

  test("two users write programs and chat over rednet, and neither sees the other's screen or files", async () => {
    const server = await startServer();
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
    await press(admin, "admin");
    await press(admin, "Sign out");
    await press(admin, "Sign out");
    await admin.waitForSelector(labelled("Token"));
    expect(await admin.evaluate(() => localStorage.length)).toBe(0);
  });

  test("a viewer sees the screen, types once given control, and loses it all with the share", async () => {
    const { server, page } = await openComputer({ files: { "notes.txt": "" } });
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
    await bob.locator(".computer-card a").click();
    await enter(page, "echo from-alice");
    await see(bob, "from-alice");
    expect(await readAll(bob, ".keyboard, .files, [title=Reboot]")).toEqual([]);

    await share("Control");
    await findButton(bob, "notes.txt");
    await enter(bob, "echo from-bob");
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
    const { server, page } = await openComputer({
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

  test("pixels are drawn and clicked, and the page names a limit that Lua is not told", async () => {
    const program = `
      term.setGraphicsMode(2) term.setPaletteColour(99, 0x123456) term.drawPixels(0, 0, 99, 306, 171)
      local _, _, x, y = os.pullEvent("mouse_click")
      term.setGraphicsMode(0)
      print(x > 290, y > 160, select(2, fs.open(("long/"):rep(300), "w")))`;
    const { page } = await openComputer({ files: { "draw.lua": program } });
    await enter(page, "draw");
    const canvas = ".console canvas";
    const middle = (element) => [...element.getContext("2d").getImageData(150, 80, 1, 1).data];
    await poll(() => page.$eval(canvas, middle)).toEqual([0x12, 0x34, 0x56, 255]);
    await page.mouse.click(...(await placeOf(page, canvas, 51, 19)));
    await shows(page, "Path too long (limit: pathLength)");
    await poll(() => screenOf(page)).toMatch(/^true true Path too long$/m);
  });

  test("programs get keys, lone modifiers, accents, pastes and the mouse", async () => {
    const { page, expectEvents } = await openRecorder();
    await chord(page, "Shift", "KeyA");
    await expectEvents(...tapped(KEYS.leftShift, ...tapped(KEYS.a, "char A")));
    for (const key of ["ControlRight", "Tab", "F5", "ArrowUp"]) await page.keyboard.press(key);
    await expectEvents(...[KEYS.rightCtrl, KEYS.tab, KEYS.f5, KEYS.up].flatMap((key) => tapped(key)));
    await page.keyboard.sendCharacter("é");
    await expectEvents("char \xe9");
    await page.browserContext().overridePermissions(new URL(page.url()).origin, ["clipboard-sanitized-write"]);
    await page.evaluate(() => navigator.clipboard.writeText("one line\nand another"));
    await chord(page, "Control", "v");
    await expectEvents(...tapped(KEYS.leftCtrl, "paste one line"));

    const canvas = ".console canvas";
    await page.mouse.move(...(await placeOf(page, canvas, 1, 1)));
    await page.mouse.down({ button: "right" });
    await page.mouse.move(...(await placeOf(page, canvas, 51, 19)));
    await page.mouse.up({ button: "right" });
    await page.mouse.wheel({ deltaY: 120 });
    await expectEvents("mouse_click 2 1 1", "mouse_drag 2 51 19", "mouse_up 2 51 19", "mouse_scroll 1 51 19");

    await page.keyboard.down("Control");
    await page.keyboard.down("c");
    await expectEvents(`key ${KEYS.leftCtrl} false`, `key ${KEYS.c} false`, "terminate");
    await page.$eval(".keyboard", (input) => input.blur());
    await expectEvents(`key_up ${KEYS.leftCtrl}`, `key_up ${KEYS.c}`);
    await press(page, "Terminate");
    await expectEvents("terminate");
  });

  test("a phone can touch the screen, compose words and hold Ctrl", async () => {
    const { page, expectEvents } = await openRecorder({ device: PHONE });
    await page.touchscreen.tap(...(await placeOf(page, ".console canvas", 40, 7)));
    await expectEvents("mouse_click 1 40 7", "mouse_up 1 40 7");

    const input = await page.createCDPSession();
    for (const text of ["h", "ha", "h"]) {
      await input.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    }
    await input.send("Input.insertText", { text: "hi" });
    await expectEvents(
      ...tapped(KEYS.h, "char h"),
      ...tapped(KEYS.a, "char a"),
      ...tapped(KEYS.backspace),
      ...tapped(KEYS.i, "char i"),
    );

    for (const name of ["Ctrl", "←"]) await page.touchscreen.tap(...(await findButton(page, name)));
    await expectEvents(...tapped(KEYS.leftCtrl, ...tapped(KEYS.left)));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  });

  test("every character has a picture of its own, on whole device pixels at an odd ratio", async () => {
    const chart = `term.setPaletteColour(colours.white, 0xff8000) term.clear()
      for code = 0, 255 do term.setCursorPos(code % 32 + 1, math.floor(code / 32) + 1) term.write(string.char(code)) end
      os.pullEvent("never")`;
    const { page } = await openComputer({
      files: { "chart.lua": chart },
      device: { viewport: { deviceScaleFactor: 1.25 } },
    });
    await enter(page, "chart");
    await see(page, "þÿ");
    const { glyphs, scale } = await page.$eval(".console canvas", (canvas) => ({
      scale: (canvas.getBoundingClientRect().width * devicePixelRatio) / canvas.width,
      glyphs: Array.from({ length: 256 }, (_, code) => {
        const { data } = canvas.getContext("2d").getImageData(2 + (code % 32) * 6, 2 + (code >> 5) * 9, 6, 9);
        return Array.from(new Uint32Array(data.buffer), (pixel) => (pixel === 0xff0080ff ? "#" : ".")).join("");
      }),
    }));
    const repeats = glyphs.flatMap((glyph, code) => (glyphs.indexOf(glyph) < code ? [code] : []));
    // These are the blanks, and the pilcrow and the section sign, which the set has twice.
    expect(repeats).toEqual([9, 10, 13, 32, 128, 160, 167, 182]);
    expect(glyphs[129]).toBe("###...".repeat(3) + "......".repeat(6));
    expect(scale).toBeGreaterThan(1);
    expect(scale).toBeCloseTo(Math.round(scale), 3);
  });

  test("a turtle's page has its map, monitors to touch, sound, graphs and power", async () => {
    const program = `
      local monitor, speaker = peripheral.find("monitor"), peripheral.find("speaker")
      monitor.write("touch me")
      local _, _, x, y = os.pullEvent("monitor_touch")
      print("touched", x, y)
      speaker.playNote("harp", 1, 24)
      speaker.playAudio({ -128, 64 })`;
    const { page } = await openComputer({ spec: { kind: "turtle" }, files: { "play.lua": program } });
    await page.evaluate(() => {
      window.played = [];
      const { stop } = AudioScheduledSourceNode.prototype;
      AudioScheduledSourceNode.prototype.stop = function (time) {
        if (time) played.push(this.frequency?.value ?? [...this.buffer.getChannelData(0)]);
        stop.call(this, time);
      };
    });
    await poll(() => read(page, panel("Map"))).toContain("fuel");
    await manage(page, "Attach a speaker");
    await manage(page, "Attach a monitor");
    await press(page, "Attach");
    await page.waitForSelector(panel("Monitor"));
    await enter(page, "play");
    await poll(() => read(page, panel("Monitor"))).toContain("touch me");
    await page.mouse.click(...(await placeOf(page, `${panel("Monitor")} canvas`, 7, 3)));
    await see(page, "touched 7 3");
    await poll(() => page.evaluate(() => played)).toEqual([740, [-1, 0.5]]);
    await poll(() => read(page, panel("Memory"))).toMatch(/[1-9][\d.]* [KM]iB of \d+ MiB/);

    await press(page, "Shut down");
    await press(page, "Turn on");
    await poll(() => screenOf(page)).not.toContain("touched");
    await atPrompt(page);
  });

  test("the memory graph says when a computer is asleep, and a key wakes it", async () => {
    const { page } = await openComputer({ settings: { sleepAfter: 0.1 } });
    const memory = () => read(page, panel("Memory"));
    await poll(memory).toContain("asleep");
    await enter(page, "lua");
    await enter(page, "while true do sleep(0) end");
    await poll(memory).toMatch(/[1-9][\d.]* [KM]iB of \d+ MiB/);
  });

  test("files go up and come down byte for byte, and nothing is replaced unasked", async () => {
    const downloads = temporaryFolder({});
    const { page, readFile } = await openComputer({ files: { "lib/old.txt": "old" }, device: { downloads } });
    const bytes = Buffer.from(Array.from({ length: 1024 }, (_, index) => index % 256));
    const folder = temporaryFolder({
      "deep/er/all.bin": bytes,
      "old.txt": "new",
      "café.lua": "return 1",
      "huge.txt": "x".repeat(2_000_000),
    });
    await drop(page, "lib", [join(folder, "deep"), join(folder, "old.txt")]);
    await shows(page, "Replace 1 file?");
    expect(await readFile("lib/old.txt")).toBe("old");
    await press(page, "Replace");
    await poll(() => readFile("lib/old.txt")).toBe("new");

    for (const name of ["deep", "er", "all.bin"]) await press(page, name);
    await shows(page, "it is binary, or UTF-16");
    await press(page, "Actions for all.bin");
    await press(page, "Download");
    await poll(() => readFileSync(join(downloads, "all.bin"))).toEqual(bytes);

    for (const name of ["huge.txt", "café.lua"]) {
      const [chooser] = await Promise.all([page.waitForFileChooser(), press(page, "Upload")]);
      await chooser.accept([join(folder, name)]);
    }
    await shows(page, "(limit: diskSpace)");
    await drag(page, "café.lua", "lib");
    await poll(() => readFile("lib/caf\xe9.lua").catch(String)).toBe("return 1");
    await press(page, "Actions for lib");
    await press(page, "Delete");
    await press(page, "Delete");
    await poll(() => readAll(page, ".entry > :first-child")).toEqual(["rom"]);
  });

  test("the editor keeps a file's encoding, highlights dialects, and asks before it overwrites a change", async () => {
    const { page, readFile, write } = await openComputer({
      files: {
        "dos.lua": "\xef\xbb\xbf-- \xc3\xa9\r\n",
        "a.luax": "import a as b\nlocal from = 1\nexport x = 2",
        "b.luan": "try\n%> if <%\nend_try",
      },
    });
    const keywords = () =>
      page.$eval(CODE, (content) => {
        const tokens = [...content.querySelectorAll("span")];
        return tokens.filter((token) => token.className === tokens[0].className).map((token) => token.textContent);
      });
    await press(page, "a.luax");
    await poll(keywords).toEqual(["import", "as", "local", "export"]);
    await press(page, "b.luan");
    await poll(keywords).toEqual(["try", "end_try"]);

    await press(page, "dos.lua");
    await poll(() => read(page, CODE)).toBe("-- é");
    await page.keyboard.type("a\n");
    await chord(page, "Control", "s");
    await shows(page, /^Saved · .dos.lua/m);
    await poll(() => readFile("dos.lua")).toBe("\xef\xbb\xbfa\r\n-- \xc3\xa9\r\n");

    await write("dos.lua", "theirs");
    await replaceCode(page, "mine");
    await press(page, "Save");
    await shows(page, "Overwrite the newer file?");
    expect(await readFile("dos.lua")).toBe("theirs");
    await press(page, "Overwrite");
    await poll(() => readFile("dos.lua")).toBe("\xef\xbb\xbfmine");
  });

  test("unsaved text outlasts a reload and a restart of the server, and the page reconnects", async () => {
    const { server, page } = await openComputer();
    await writeProgram(page, "draft.lua", 'print("kept" .. 1)');
    await page.reload();
    await poll(() => read(page, CODE)).toBe('print("kept" .. 1)');

    await server.stop();
    await shows(page, "Reconnecting");
    await press(page, "Save");
    await shows(page, "There is no connection");
    await server.start();
    await poll(() => visibleText(page)).not.toContain("Reconnecting");
    await atPrompt(page);
    await press(page, "Run");
    await see(page, "kept1");
  });
});
