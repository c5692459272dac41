/** `moonrack top`: the forms that need no terminal. */
import { formatTable } from "../../base/text-table.js";
import type { Client } from "../../protocol/index.js";
import { figuresOf, summaryOf } from "../load-figures.js";
import { hasTerminal } from "../tui/raw/index.js";
import { HEADING, rowsOf } from "../tui/top/rows.js";
import { showTop } from "../tui/top/view.js";
import { asAdmin } from "./admin.js";
import type { TopOptions } from "./top.js";

export function top(url: string | undefined, options: TopOptions): Promise<void> {
  const { stop, once, json } = options;
  return asAdmin(url, options, async (client) => {
    if (stop !== undefined) {
      await client.request("stop", { computer: stop });
      console.log(`Stopped computer ${stop}.`);
    } else if (once || json || !hasTerminal()) await printOnce(client, json);
    else await showTop(client);
  });
}

async function printOnce(client: Client, asJson = false): Promise<void> {
  const figures = figuresOf(await client.request("overview", {}));
  const table = formatTable([HEADING, ...rowsOf(figures).map((row) => row.cells)]);
  console.log(asJson ? JSON.stringify(figures, undefined, 2) : `${summaryOf(figures)}\n\n${table}`);
}
