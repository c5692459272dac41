/** The one description of a computer. Flags, `moonrack.json`, a server's records, the library and specs all make one. */
import type { z } from "zod";
import type { BootSpec } from "../../apis/launch.js";
import type { computerSchema, projectSchema } from "./schema.js";

/** What a `moonrack.json` holds. */
export type Project = z.infer<typeof projectSchema>;

/** A folder of the host's, which no path or link leads out of. Without one it is an empty disk in memory. */
export interface MountSpec {
  readonly folder?: string;
  /** By default the site decides whether writes reach the folder or stay in memory. */
  readonly writable?: boolean;
}

/** What a project file may say of a computer, and what only the host may. */
export interface ComputerSpec extends z.infer<typeof computerSchema> {
  /** By path. The one at "" is its disk, as `folder` is. */
  readonly mounts?: Readonly<Record<string, MountSpec>>;
  /** Written as it is added. A string is written as UTF-8. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly boot?: BootSpec;
}

/** Whether two descriptions, or parts of them, say the same. */
export const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);
