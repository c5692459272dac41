export { FileSystemError, isRefusal, unlessRefused } from "./errors.js";
export { FileSystem } from "./file-system.js";
export { allowFolder, type HostFolders, NO_FOLDERS, SAMPLE_RATE } from "./host-folders.js";
export { finish, type Job } from "./jobs.js";
export type { Entry, Mount, Space } from "./mount.js";
export { MemoryMount, type SavedMemoryMount } from "./mounts/memory.js";
export { ROM } from "./mounts/rom.js";
