/** `moonrack html`. What its page does in a browser is in `client/single-page.ts`. */
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { writePage } from "./pages.js";

test("a page has the folder's files, and nothing private", async () => {
  const cwd = temporaryFolder({ "game/a.lua": "</script>", "game/.env": "", "game/.settings": "{}", secret: "" });
  symlinkSync(join(cwd, "secret"), join(cwd, "game/link"));
  const { stderr } = await writePage(cwd, "--title", "<b>&", "--attach", "left=printer");
  const html = readFileSync(join(cwd, "game.html"), "utf8");
  const contents = gunzipSync(Buffer.from(/id="contents">([^<]*)/.exec(html)[1], "base64")).toString();
  expect(JSON.parse(contents).folders).toEqual({ "./": { ".settings": "{}", "a.lua": "</script>" } });
  expect([contents.includes(cwd), html.includes("<b>"), stderr]).toEqual([
    false,
    false,
    "moonrack: Left out game/.env.\n",
  ]);
});

test.each([
  [{}, [], "There is no folder game"],
  [{ "game/moonrack.json": '{ "computers": [{}] }' }, ["--turtle"], "describe its computers and peripherals there"],
  [{ "game/big": "x".repeat(2000) }, ["--set", "diskSpace=1000"], "diskSpace"],
])("a page that could not work is refused (%#)", async (files, args, cause) => {
  const outcome = await moonrack(["html", "game", "-o", "game.html", ...args], { cwd: temporaryFolder(files) });
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
