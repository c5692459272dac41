import { join } from "node:path";
import envPaths from "env-paths";

export const dataFolder = (): string => envPaths("moonrack", { suffix: "" }).data;

/** The world that is used when none is named, in the user's data folder. */
export const defaultWorldPath = (): string => join(dataFolder(), "world.db");
