import { join } from "node:path";
import envPaths from "env-paths";

/** The world that is used when none is named, in the user's data folder. */
export const defaultWorldPath = (): string => join(envPaths("moonrack", { suffix: "" }).data, "world.db");
