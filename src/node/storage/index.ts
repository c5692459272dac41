export { defaultWorldPath } from "./default-path.js";
export type { DiskImage } from "./disk-image.js";
export type { DiskChange } from "./disk-log.js";
export { WorldError } from "./errors.js";

export { CLUSTER_MARK, WorldFile, type WorldOptions } from "./world-file.js";
