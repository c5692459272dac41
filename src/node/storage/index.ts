export type { ComputerRecord } from "./computers.js";
export { defaultWorldPath } from "./default-path.js";
export type { DiskImage } from "./disk-image.js";
export type { DiskKind } from "./disks.js";
export { WorldError } from "./errors.js";
export type { Schema } from "./schema.js";
export { CLUSTER_MARK, WorldFile, type WorldOptions } from "./world-file.js";
