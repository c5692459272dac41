/** The changes to a disk as plain data, from which a copy of it elsewhere can be brought up to date. A stored format. */
import { type Mount, rewrite, type Unflushed } from "../../computer/fs/mount.js";

export type DiskChange = { readonly path: string } & (
  | { readonly type: "makeDirectory" | "makeFile" | "remove" }
  | { readonly type: "rename"; readonly to: string }
  | ({ readonly type: "write" } & Unflushed)
);

export function applyChange(mount: Mount, change: DiskChange): void {
  if (change.type === "rename") mount.rename(change.path, change.to);
  else if (change.type !== "write") mount[change.type](change.path);
  else {
    const file = mount.open(change.path, true);
    rewrite(file, change);
    file.close();
  }
}
