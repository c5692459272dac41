/** A profile as text for a person, and as a file for speedscope. */

import { formatTable } from "../../base/text-table.js";
import { decodeUtf8, type ProfiledFunction, type Profiler } from "../../lua/index.js";

const ROWS = 15;

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, number) => total + number, 0);
const ownFuel = ({ fuelByLine }: ProfiledFunction): number => sum(fuelByLine.values());
const nameOf = ({ name }: ProfiledFunction): string => decodeUtf8(name ?? "(anonymous)");
const placeOf = ({ file }: ProfiledFunction, line: number): string => decodeUtf8(line > 0 ? `${file}:${line}` : file);

/** Every column but the last is a number, and lines up on the right. */
const table = (rows: readonly (readonly string[])[]): string =>
  formatTable(rows, (column) => column < rows[0].length - 1);

function largest<Item extends { fuel: number }>(items: Item[]): Item[] {
  return items
    .filter(({ fuel }) => fuel > 0)
    .sort((a, b) => b.fuel - a.fuel)
    .slice(0, ROWS);
}

export function profileText({ functions, stacks }: Profiler): string {
  const all = [...functions.values()];
  const total = sum(all.map(ownFuel));
  const share = (fuel: number): string => `${((100 * fuel) / total).toFixed(1)}%`;
  const amount = (fuel: number): string[] => [fuel.toLocaleString("en"), share(fuel)];
  const sampledUnder = (entry: ProfiledFunction): number =>
    sum([...stacks.values()].map((stack) => (stack.functions.includes(entry) ? stack.fuel : 0)));

  const byFunction = largest(all.map((entry) => ({ entry, fuel: ownFuel(entry) }))).map(({ entry, fuel }) => [
    ...amount(fuel),
    share(Math.max(fuel, sampledUnder(entry))),
    entry.calls.toLocaleString("en"),
    `${nameOf(entry)} (${placeOf(entry, entry.line)})`,
  ]);
  const fuelByPlace = new Map<string, number>();
  for (const entry of all) {
    for (const [line, fuel] of entry.fuelByLine)
      fuelByPlace.set(placeOf(entry, line), fuel + (fuelByPlace.get(placeOf(entry, line)) ?? 0));
  }
  const byLine = largest([...fuelByPlace].map(([place, fuel]) => ({ place, fuel }))).map(({ place, fuel }) => [
    ...amount(fuel),
    place,
  ]);
  return [
    `Fuel used: ${total.toLocaleString("en")}`,
    table([["Fuel", "Own", "With callees", "Calls", "Function"], ...byFunction]),
    table([["Fuel", "Own", "Line"], ...byLine]),
  ].join("\n\n");
}

/** See https://www.speedscope.app/file-format-schema.json. */
export function speedscopeFile({ functions, stacks }: Profiler, name: string): string {
  const all = [...functions.values()];
  const numbers = new Map(all.map((entry, number) => [entry, number]));
  const sampled = [...stacks.values()];
  const weights = sampled.map(({ fuel }) => fuel);
  const samples = sampled.map((stack) => stack.functions.map((entry) => numbers.get(entry)));
  return JSON.stringify({
    $schema: "https://www.speedscope.app/file-format-schema.json",
    name,
    exporter: "moonrack",
    shared: { frames: all.map((entry) => ({ name: nameOf(entry), file: decodeUtf8(entry.file), line: entry.line })) },
    profiles: [
      {
        type: "sampled",
        name: `${name} (fuel)`,
        unit: "none",
        startValue: 0,
        endValue: sum(weights),
        samples,
        weights,
      },
    ],
  });
}
