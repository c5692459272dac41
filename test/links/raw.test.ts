import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { KEYS } from "../../src/computer/terminal/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { encodeFrame, FrameReader } from "../../src/protocol/craftos-pc/frames.js";
import { KEY_OF_SCAN_CODE } from "../../src/protocol/craftos-pc/keys.js";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";
import { RawClient, text } from "./raw-client.js";

const HELLO = "!CPC0008BgADAA==498C93D2\n";
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** Starts the command as the VS Code extension does. */
async function attach(...args) {
  const folder = temporaryFolder();
  const child = startMoonrack(["-d", folder, "--raw", ...args]);
  const client = new RawClient((frame) => child.stdin.write(frame));
  child.stdout.setEncoding("latin1").on("data", (chunk) => client.receive(chunk));
  client.write(HELLO);
  await client.until(() => client.packets[0]);
  expect([...client.packets[0].subarray(0, 8)]).toEqual([4, 0, 0, 1, 51, 0, 19, 0]);
  client.write(HELLO);
  expect([...(await client.next(([type]) => type === 6))]).toEqual([6, 0, 3, 0]);
  return { client, child, folder, exit: once(child, "exit") };
}

test("frames match the protocol's vectors, and survive any cutting, noise and bad checksums", () => {
  const quit = Uint8Array.of(4, 0, 2, 0, 0, 0, 0, 0, 0);
  expect(encodeFrame(quit, "text")).toBe("!CPC000CBAACAAAAAAAA3AB9B910\n");
  expect(encodeFrame(quit, "packet")).toBe("!CPC000CBAACAAAAAAAA2C7A548B\n");
  const stream = `noise!CP${HELLO.replace("498C", "0000")}\r\n${HELLO.replace("498C93D2", "498c93d2")}${encodeFrame(quit, "packet")}`;
  const property = fc.property(fc.integer({ min: 1, max: stream.length }), (size) => {
    const reader = new FrameReader(1024);
    const packets = stream.match(new RegExp(`[^]{1,${size}}`, "g")).flatMap((chunk) => [...reader.read(chunk)]);
    expect(packets).toEqual([Uint8Array.of(6, 0, 3, 0), quit]);
  });
  fc.assert(property, { seed: 1 });
  expect(() => [...new FrameReader(1024).read("!CPD0000FFFFFFFF")]).toThrow("rawPacketSize");
});

test("no frame ends just after a full read of a pipe, where the extension would lose it", () => {
  for (let size = 49_120; size < 49_180; size++) {
    const { length } = encodeFrame(Buffer.alloc(size), "text");
    expect(length <= 65_536 || length > 65_536 + 34).toBe(true);
  }
});

test("scan codes become the game's keys", () => {
  expect([...KEY_OF_SCAN_CODE.values()]).not.toContain(undefined);
  const { enter, leftCtrl, a, t, space, f10, up, tab } = KEYS;
  const keys = [28, 29, 30, 20, 57, 68, 200, 15, 211].map((code) => KEY_OF_SCAN_CODE.get(code));
  expect(keys).toEqual([enter, leftCtrl, a, t, space, f10, up, tab, KEYS.delete]);
});

test("--raw shows pixels, where the mouse counts them too, whatever the extension adds for no arguments", async () => {
  const script = `term.setGraphicsMode(2) term.setPixel(7, 1, 200)
    local _, _, x, y = os.pullEvent("mouse_click")
    term.setGraphicsMode(0) print("clicked " .. x .. "," .. y) os.pullEvent("never")`;
  const { client } = await attach("--exec", script, "", "undefined");
  await client.until(() => client.windows.get(0).pixels?.[306 + 7] === 200);
  expect(client.windows.get(0).palette.length).toBe(3 * 256);
  client.send(2, 0, 0, 1, u32(300, 0));
  await client.see("clicked 300,0");
});

describe.each(ENGINES)("--raw on %s", (engine) => {
  test("shows screens and monitors, and takes keys, the mouse, events and a held Ctrl+T", async () => {
    const script = `term.clear() term.setCursorPos(1, 1) term.blit("up", "e0", "b1") print()
      periphemu.create("top", "monitor") peripheral.call("top", "write", "on top")
      while true do
        local event = { os.pullEvent() }
        if event[1] == "custom" then event[2] = event[2].k end
        for index, value in ipairs(event) do event[index] = tostring(value) end
        print(table.concat(event, " "))
      end`;
    const { client, exit } = await attach("--engine", engine, "--exec", script);
    await client.see("on top", 1);
    const { title, colours, palette } = client.windows.get(0);
    expect([title, client.windows.get(1).title]).toEqual(["Moonrack: Computer 0", "Moonrack: Monitor top of #0"]);
    expect([colours[0], colours[1], palette.length, ...palette.subarray(3, 6)]).toEqual([
      0xbe, 0x10, 48, 0xf2, 0xb2, 0x33,
    ]);

    client.send(1, 0, 30);
    client.send(1, 0, 30, 0);
    client.send(1, 0, 97, 9);
    client.send(1, 0, 30, 1);
    client.send(2, 0, 0, 2, u32(5, 6));
    client.send(2, 0, 2, 0, u32(0, 0));
    client.send(2, 1, 0, 1, u32(2, 3));
    client.send(3, 0, 2, text("custom"), 4, 1, 3, text("k"), 0, u32(42), 2, 1);
    const lines = ["key 65 false", "char a", "key_up 65", "mouse_click 2 5 6", "mouse_scroll -1 5 6"];
    for (const line of [...lines, "monitor_touch top 2 3", "custom 42 true"]) await client.see(line);

    client.send(1, 0, 20, 4);
    client.send(1, 0, 20, 6);
    await client.see("Terminated");
    client.enter("shutdown");
    await client.next(([type, , action]) => type === 4 && action === 2);
    expect(await exit).toEqual([0, null]);
  });
});

test("--raw gives the extension the computer's files, and leaves when told to", async () => {
  const { client, folder, exit } = await attach("--set", "diskSpace=300000");
  const contents = Buffer.from(Array.from({ length: 200_000 }, (_, index) => index % 251));
  expect(await client.file(21, "/lib/big.bin", contents)).toEqual(text(""));
  expect(await client.file(19, "/lib/big.bin", Buffer.from("!"))).toEqual(text(""));
  expect(String(await client.file(21, "/lib/big.bin", Buffer.alloc(400_000)))).toContain("Out of space");
  const whole = Buffer.concat([contents, Buffer.from("!")]);
  expect((await client.file(20, "/lib/big.bin")).equals(Buffer.concat([u32(whole.length), whole]))).toBe(true);
  expect(await client.file(13, "/lib/big.bin", "/lib/moved.bin")).toEqual(text(""));
  expect(readFileSync(join(folder, "computer/0/lib/moved.bin")).equals(whole)).toBe(true);

  expect(await client.file(7, "/")).toEqual(Buffer.concat([u32(2), text("lib"), text("rom")]));
  expect(await client.file(9, "l*/*.bin")).toEqual(Buffer.concat([u32(1), text("lib/moved.bin")]));
  const flags = [
    client.file(0, "/nothing"),
    client.file(1, "/lib"),
    client.file(2, "/rom/new"),
    client.file(4, "/rom"),
  ];
  expect(await Promise.all(flags)).toEqual([Buffer.of(0), Buffer.of(1), Buffer.of(1), text("rom")]);
  expect([await client.file(3, "/nothing"), await client.file(5, "/")]).toEqual([u32(0xffffffff), u32(300_000)]);
  const attributes = await client.file(8, "/lib/moved.bin");
  expect([attributes.readUInt32LE(0), ...attributes.subarray(20)]).toEqual([whole.length, 0, 0, 0, 0]);
  expect((await client.file(8, "/nothing"))[22]).toBe(1);
  expect(String(await client.file(21, "/../outside", contents))).toContain("Invalid Path");
  expect(String(await client.file(11, "/rom"))).toContain("Access denied");
  expect(String(await client.file(20, "/nothing"))).toContain("No such file");

  client.write("!CPC000CBAACAAAAAAAA2C7A548B\n");
  expect(await exit).toEqual([0, null]);
});

test("--version has the words that the extension looks for", async () => {
  expect((await moonrack(["--version"])).stdout).toMatch(/^moonrack \d.*\n.*CraftOS-PC v2\.6\.6\n$/);
});
