import { Printer } from "../../apis/devices/printer.js";
import { decodeUtf8 } from "../base/bytes.js";
import { toUnicode } from "../computer/terminal/index.js";
import { shortName } from "../world/items.js";
import type { Turtle } from "../world/turtle.js";
import type { SiteEvents } from "./messages.js";
import type { Site } from "./site.js";

function describeTurtle(id: number, { state, totals, inventory }: Turtle): string {
  const counts = new Map<string, number>();
  for (const { name, count } of inventory.stacks) counts.set(name, (counts.get(name) ?? 0) + count);
  const items = [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `${count} ${shortName(name)}`);
  return [
    `Turtle ${id}`,
    `  Blocks dug: ${totals.dug}`,
    `  Fuel used:  ${totals.fuelUsed} (${state.fuel} left)`,
    `  Position:   ${state.position.join(", ")}, facing ${state.facing}`,
    `  Inventory:  ${items.join(", ") || "empty"}`,
    "",
  ].join("\n");
}

/** What the turtles have done, and the pages that were printed to no folder. */
export function reportOn(site: Site): string {
  const turtles = site.stations.map(({ computer, turtle }) => (turtle ? describeTurtle(computer.id, turtle) : ""));
  const pages = site
    .devices(Printer)
    .flatMap(({ model, title }) =>
      model.tray.map(
        (page, index) => `Printer ${title}, page ${index + 1}${page.title && `: ${page.title}`}\n${page.text}`,
      ),
    );
  return [...turtles, ...pages].join("");
}

export function describeFailure(site: Site, { computer, message }: SiteEvents["failed"]): string {
  const label = site.find(computer)?.computer.label;
  return `Computer ${computer}${label ? ` (${toUnicode(label)})` : ""} failed: ${decodeUtf8(message)}`;
}

export const describeAdvice = ({ computer, message }: SiteEvents["advice"]): string =>
  `Computer ${computer}: ${message}`;
