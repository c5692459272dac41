import { type HostFolders, NO_FOLDERS } from "../computer/fs/index.js";

/** What `#folders` gives the library in a browser. */
export const openFolders = (): HostFolders => NO_FOLDERS;
