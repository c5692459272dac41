/** The package's own files, which never change while it runs. Paths have `/` between their parts. */
export interface PackageFiles {
  /** The names in a folder. Nothing for a file. */
  list(path: string): string[] | undefined;
  /** Nothing if there is no such file. */
  read(path: string): Uint8Array | undefined;
}
