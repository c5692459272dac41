/** What the commands that work on a world without running it have in common. */
import { InvalidArgumentError, Option } from "commander";
import type { WorldFile, WorldOptions } from "../../node/storage/index.js";

export const worldOption = () =>
  new Option("--world <FILE>", "the world's file (default: the one in your data folder)");

export function parseDiskId(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("An id is a whole number, such as 0.");
  return Number(text);
}

export async function withWorld<Result>(
  file: string | undefined,
  options: Omit<WorldOptions, "now">,
  use: (world: WorldFile) => Result | Promise<Result>,
): Promise<Result> {
  const { WorldFile, defaultWorldPath } = await import("../../node/storage/index.js");
  const world = WorldFile.open(file ?? defaultWorldPath(), { ...options, now: Date.now });
  try {
    return await use(world);
  } finally {
    world.close();
  }
}

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
