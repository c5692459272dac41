import { forget, keysUnder, recall, remember } from "./stored.js";
import { isOpen, THIS_TAB } from "./tabs.js";

/** It comes between a draft's name and its tab's id. No file or bot has it in its name. */
const SEPARATOR = "*";

/** Unsaved work, which the browser keeps through a reload, a crash or the end of a session. Each tab has its own. */
export class Drafts<Draft> {
  private readonly prefix: string;

  /** @param scope A computer, or `bots`. Without one, `countInAllTabs` and `clearAllTabs` cover all of the user's. */
  constructor(user: string, scope?: number | "bots") {
    this.prefix = `draft/${user}/${scope === undefined ? "" : `${scope}/`}`;
  }

  /** Takes over what closed tabs have left, and answers the names of all that this tab then has. */
  async recover(): Promise<string[]> {
    const recoverOne = async (key: string): Promise<string[]> => {
      const [name, tab = ""] = key.slice(this.prefix.length).split(SEPARATOR);
      if (tab === THIS_TAB) return [name];
      if (await isOpen(tab)) return [];
      const stored = recall(key);
      // A second draft of one name waits until this tab is done with the first.
      if (stored === undefined || this.get(name) !== undefined) return [];
      forget(key);
      remember(this.keyOf(name), stored);
      return [name];
    };
    return (await Promise.all(keysUnder(this.prefix).map(recoverOne))).flat();
  }

  get(name: string): Draft | undefined {
    const stored = recall(this.keyOf(name));
    return stored === undefined ? undefined : JSON.parse(stored);
  }

  set(name: string, draft: Draft): void {
    remember(this.keyOf(name), JSON.stringify(draft));
  }

  delete(name: string): void {
    forget(this.keyOf(name));
  }

  countInAllTabs(): number {
    return keysUnder(this.prefix).length;
  }

  clearAllTabs(): void {
    for (const key of keysUnder(this.prefix)) forget(key);
  }

  private keyOf(name: string): string {
    return this.prefix + name + SEPARATOR + THIS_TAB;
  }
}
