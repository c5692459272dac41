import { computerSchema } from "./computers.js";
import { diskSchema } from "./disks.js";
import { settingSchema } from "./records.js";
import type { Schema } from "./schema.js";
import { snapshotSchema } from "./snapshots.js";

/** Every area of a world. One that refers to another's tables comes after it. */
export const SCHEMAS: readonly Schema[] = [settingSchema, computerSchema, diskSchema, snapshotSchema];
