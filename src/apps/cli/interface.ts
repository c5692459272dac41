/** What the commands that show the terminal interface have in common. */
import { constants } from "node:os";
import { UsageError } from "../../base/errors.js";
import type { Connection } from "../../node/remote/connection.js";
import { type Display, hasTerminal } from "../tui/raw/index.js";

export function requireTerminal(alternative: string): void {
  if (hasTerminal()) return;
  throw new UsageError(`The interface needs a terminal for both input and output. Without one, use ${alternative}.`);
}

/** Waits for the interface to close. Answers with an error if it closed because the server refused the user. */
export async function awaitInterface(display: Display, connection?: Connection): Promise<Error | undefined> {
  let failure: Error | undefined;
  connection?.on("failure", (problem) => {
    failure = new Error(problem);
    display.close();
  });
  const signal = await display.finished;
  if (signal) process.exitCode = 128 + constants.signals[signal];
  return failure;
}
