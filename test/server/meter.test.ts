import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { TrafficMeter } from "../../src/server/traffic-meter.js";

let now = 0;
beforeEach(() => vi.spyOn(performance, "now").mockImplementation(() => now));
afterEach(() => vi.restoreAllMocks());

const newMeter = () => new TrafficMeter({ userMessages: 100, userBandwidth: 10_000 });

test("a user may have all of their messages and all of their bandwidth at once", () => {
  const meter = newMeter();
  for (let second = 0; second < 10; second++, now += 1000) {
    meter.count(100, 0);
    meter.count(0, 10_000);
    expect(meter.debtMs).toBe(0);
  }
});

test.each([
  { messages: 300, bytes: 15_000 },
  { messages: 150, bytes: 30_000 },
])("$messages messages in $bytes bytes wait for the tighter quota", ({ messages, bytes }) => {
  const meter = newMeter();
  meter.count(messages, bytes);
  expect(meter.debtMs).toBe(2000);
  now += 1500;
  expect(meter.debtMs).toBe(500);
  now += 500;
  expect(meter.debtMs).toBe(0);
});
