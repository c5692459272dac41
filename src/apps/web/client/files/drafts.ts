import { forget, keysUnder, recall, remember } from "../stored.js";
import type { TextFile } from "./text.js";

/** A file as it is in the editor. */
export interface Draft extends TextFile {
  /** It identifies the contents that the text started from. */
  readonly version: string;
}

/** Unsaved text, which the browser keeps through a reload, a crash or the end of a session. */
export class Drafts {
  private readonly prefix: string;

  /** Without a computer, it covers all of the user's. */
  constructor(user: string, computer?: number) {
    this.prefix = `draft/${user}/${computer === undefined ? "" : `${computer}/`}`;
  }

  paths(): string[] {
    return keysUnder(this.prefix).map((key) => key.slice(this.prefix.length));
  }

  get(path: string): Draft | undefined {
    const stored = recall(this.prefix + path);
    return stored === undefined ? undefined : JSON.parse(stored);
  }

  set(path: string, draft: Draft): void {
    remember(this.prefix + path, JSON.stringify(draft));
  }

  delete(path: string): void {
    forget(this.prefix + path);
  }

  clear(): void {
    for (const path of this.paths()) this.delete(path);
  }
}
