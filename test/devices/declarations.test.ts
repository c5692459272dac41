import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEVICES } from "../../apis/devices/index.js";
import { specFromOptions } from "../../src/apps/cli/local/device-options.js";
import { packagePath } from "../../src/node/paths.js";
import { checkPeripheral } from "../../src/site/check.js";

test.each(DEVICES)(
  "--attach reads the example of $type as something that a project file may say",
  ({ type, detail }) => {
    const { top } = specFromOptions({ attach: [`top=${type}${detail ? `:${detail.example}` : ""}`] }).peripherals;
    expect(Object.keys(top).length).toBe(detail ? 2 : 1);
    expect(checkPeripheral(top)).toEqual(top);
  },
);

test("the manual shows the battery as it is", () => {
  const read = (path) => readFileSync(packagePath(path), "utf8");
  expect(read("docs/internals/adding-a-peripheral.md")).toContain(read("apis/devices/energy.ts"));
});
