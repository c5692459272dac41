import { createHash } from "node:crypto";
import { createReadStream, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dataFolder } from "../storage/default-path.js";

export async function hashOfFile(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest("hex");
}

export const hashOf = (bytes: Uint8Array | string): string => createHash("sha256").update(bytes).digest("hex");

/** The hash that each file had when a folder and a disk last agreed on it, which tells which has changed since. */
export class SyncHistory {
  readonly hashes: Map<string, string>;
  private readonly file: string;
  private stored: string;

  /** @param pair Whatever tells this folder and this disk from any other two. */
  constructor(pair: readonly unknown[]) {
    this.file = join(dataFolder(), "sync", `${hashOf(JSON.stringify(pair))}.json`);
    this.stored = existsSync(this.file) ? readFileSync(this.file, "utf8") : "";
    // A power cut can leave the file empty.
    this.hashes = new Map(JSON.parse(this.stored || "[]"));
  }

  save(): void {
    const json = JSON.stringify([...this.hashes]);
    if (json === this.stored) return;
    const draft = `${this.file}.${process.pid}.tmp`;
    mkdirSync(dirname(this.file), { recursive: true });
    writeFileSync(draft, json);
    renameSync(draft, this.file);
    this.stored = json;
  }
}
