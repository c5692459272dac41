import { join } from "node:path";
import { expect, test } from "vitest";
import { settingsFrom } from "../../src/apps/cli/settings.js";
import { checkSettings } from "../../src/base/settings/check.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { temporaryFolder } from "../support/cli.js";

const configOf = (contents) => join(temporaryFolder({ "limits.json": contents }), "limits.json");

test("every default is a value that a user may give", () => {
  expect(checkSettings(DEFAULT_SETTINGS)).toEqual(DEFAULT_SETTINGS);
});

test("a named option beats --set, which beats --config, which beats the command's defaults", async () => {
  const config = configOf('{"memory": 2, "openFiles": 2, "labelLength": 2}');
  const options = {
    config,
    set: [
      ["memory", "3"],
      ["openFiles", "3"],
      ["httpAllow", "a.test, b.test"],
    ],
    memory: "4",
  };
  expect(await settingsFrom({ ...options, httpAllow: ["c.test"] }, { labelLength: 1, yieldLimit: 1 })).toMatchObject({
    memory: 4,
    openFiles: 3,
    labelLength: 2,
    yieldLimit: 1,
    httpAllow: ["a.test", "b.test", "c.test"],
  });
});

test.each([
  ["memroy", "1", 'Did you mean "memory"?'],
  ["http.timeout", "1", 'Did you mean "httpTimeout"?'],
  ["__proto__", "1", "there is no setting named"],
  ["memory", "64MB", 'memory must be a number from 1 to 65536, not "64MB". The default is 64.'],
  ["memory", "", "memory must be a number"],
  ["openFiles", "1.5", "openFiles must be a whole number of at least 1"],
  ["httpEnabled", "no", "httpEnabled must be true or false"],
])("--set %s=%s is refused with help", async (name, value, message) => {
  await expect(settingsFrom({ set: [[name, value]] })).rejects.toThrow(message);
});

test.each([
  ["a byte order mark and CRLF", '\ufeff{\r\n"memory": 5}\r\n'],
  ["UTF-16", Buffer.from('\ufeff{"memory": 5}', "utf16le")],
])("a config file with %s works", async (_, contents) => {
  expect((await settingsFrom({ config: configOf(contents) })).memory).toBe(5);
});

test.each([
  ["{“memory”: 5}", "curly quotes"],
  ["{memory: 5}", "limits.json is not valid JSON"],
  ["[5]", "expected an object of settings"],
  ['{"memory": "5"}', "limits.json: memory must be a number"],
])("the config file %s is refused with its cause", async (contents, message) => {
  await expect(settingsFrom({ config: configOf(contents) })).rejects.toThrow(message);
});
