import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { packagePath } from "../../src/node/paths.js";
import { readProject } from "../../src/node/project-file.js";
import { projectSchema } from "../../src/site/schema.js";
import { temporaryFolder } from "../support/cli.js";
import { bootTestSite } from "../support/site.js";

const folderWith = (project) => temporaryFolder({ "moonrack.json": JSON.stringify(project) });
const one = (computer) => ({ computers: [computer] });
const onTop = (peripheral) => one({ peripherals: { top: peripheral } });

// After changing the schema, `npx vitest run test/project -u` rewrites the file.
test("the JSON schema in the docs is current", async () => {
  const text = `${JSON.stringify(z.toJSONSchema(projectSchema, { io: "input" }), null, 2)}\n`;
  await expect(text).toMatchFileSnapshot(packagePath("docs/moonrack.schema.json"));
});

test("a folder without a project file is not a project", async () => {
  expect(await readProject(temporaryFolder())).toBeUndefined();
});

test.each(["utf8", "utf16le"])("%s with a BOM, CRLF and accents is read like a clean file", async (encoding) => {
  const folder = temporaryFolder({
    "moonrack.json": Buffer.from('\ufeff{\r\n"computers": [{ "label": "Café" }]\r\n}\r\n', encoding),
  });
  expect(await readProject(folder)).toEqual(one({ id: 0, label: "Café" }));
});

test.each([
  ['{\n"computers": [{},]\n}', "is not valid JSON at line 2. Remove the comma"],
  ['{ "a": "http://b",\n// note\n}', "at line 2. JSON cannot have comments."],
  ["```json\n{}\n```", "Remove the ``` lines"],
  ['{\n"a": yes\n}', /^[^\n]*at line 2. Invalid symbol at yes\.$/],
  ["", "It is empty."],
  ['{"a": 1\n"b": 2}', 'at line 2. Comma expected at "b".'],
  ['{"a": [1', "Close bracket expected at the end."],
  ["[".repeat(200_000), "nested too deeply"],
  [Buffer.from('{\n"label": "Caf\xe9"}', "latin1"), /not UTF-8 text: line 2 .* Windows-1252/],
  [Buffer.from("{}", "utf16le"), "UTF-16 without a byte order mark"],
  ["{“computers”: []}", "curly quotes"],
  [" ".repeat(300_000), "larger than"],
])("a file that is not JSON is refused with the cause (%#)", async (text, cause) => {
  await expect(readProject(temporaryFolder({ "moonrack.json": text }))).rejects.toThrow(cause);
});

test.each([
  [{}, "computers is missing. It must be a list in square brackets."],
  [one({ lable: "x" }), 'computers[0].lable is not a known key. Did you mean "label"?'],
  [one({ position: "0,64,0" }), "computers[0].position must be a position such as [0, 64, 0]"],
  [one({ position: [0, 999, 0] }), "computers[0].position[1] must be at most 319, not 999."],
  [one({ kind: "turtle", fuel: "lots" }), 'computers[0].fuel must be a number or "unlimited", not "lots".'],
  [one({ fuel: 5 }), 'computers[0].fuel is only for turtles. Add "kind": "turtle"'],
  [one({ folder: "missing" }), 'computers[0].folder is "missing", but the project has no such folder.'],
  [one({ peripherals: { "a b": { type: "modem" } } }), "computers[0].peripherals.a b must be a name"],
  [onTop({ type: "moniter" }), 'not "moniter". Did you mean "monitor"?'],
  [onTop({ type: "computer", id: 3 }), "computers[0].peripherals.top.id is 3, but the computers' ids are 0."],
  [onTop({ type: "monitor", blocks: { width: 9, height: 1 } }), "monitorWidth"],
  [{ computers: [{ id: 1 }, {}] }, "computers[1].id is 1, like an earlier one."],
  [{ ...one({}), blocks: [{ block: "stone", at: [0, 0, 0], to: [1e6, 9, 1e6] }] }, "worldBlocks"],
])("a mistake is reported with its key and the fix (%#)", async (project, message) => {
  await expect(bootTestSite({ folder: folderWith(project) })).rejects.toThrow(message);
});

test("no path in a project leads outside its folder", async () => {
  const outside = temporaryFolder({ "moonrack.json": JSON.stringify(one({})) });
  for (const path of ["..", outside, "link", "link/new", "dangling"]) {
    for (const project of [
      one({ folder: path }),
      onTop({ type: "drive", disk: path }),
      onTop({ type: "speaker", output: `${path}/a.wav` }),
      { ...one({}), cables: { main: { printer_0: { type: "printer", output: path } } } },
    ]) {
      const folder = folderWith(project);
      symlinkSync(outside, join(folder, "link"));
      symlinkSync(join(outside, "nothing"), join(folder, "dangling"));
      await expect(readProject(folder)).rejects.toThrow("leads outside the project");
    }
  }
  const linked = temporaryFolder();
  symlinkSync(join(outside, "moonrack.json"), join(linked, "moonrack.json"));
  await expect(readProject(linked)).rejects.toThrow("inside its folder");
});
