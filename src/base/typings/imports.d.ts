/** The modules that differ between runtimes. `imports` in package.json says which file each name stands for. */

declare module "#platform" {
  export const defaultPlatform: import("../platform.js").Platform;
}

/** The runtime's own code, where it has some. */
declare module "#codecs" {
  export const createSha256: () => import("../codecs.js").Hash;
  /** With SHA-256. */
  export const createHmac: (key: Uint8Array) => import("../codecs.js").Hash;
  export const deflateNatively: (bytes: Uint8Array, options: { readonly level: 1 }) => Uint8Array;
  export const inflate: (deflated: Uint8Array) => Uint8Array;
}

/** What ships in the package: read from its folder when it is wanted, or carried along in a bundle. */
declare module "#assets" {
  /** The files of `rom/`, `dist/rom.bin` and the compiler's WebAssembly, by their paths from the package's root. */
  export const packageFiles: import("../package-files.js").PackageFiles;
  export const VERSION: string;
  /** The compiler thread's code, as one script. Empty in a bundle that leaves it out. */
  export const compilerScript: () => string;
  export const loadRe2: () => typeof import("re2js");
}

/** The build turns an imported Lua file into its text. */
declare module "*.lua" {
  const source: string;
  export default source;
}

declare module "#folders" {
  export const openFolders: (
    settings: import("../settings/index.js").Settings,
  ) => import("../../computer/fs/index.js").HostFolders;
}
