import type { Computer } from "../../../computer/index.js";
import type { SavedSite, Site } from "../../../site/index.js";

/** Where a local session's computers are kept between one process and the next. */
export interface Keeper {
  /** What a site without a world has to start from. */
  readonly site?: SavedSite;
  /** The time of the clock when it was saved. */
  readonly now?: number;
  /** Told of each computer as it is built. */
  adopt(computer: Computer): void;
  /** Whether a computer is saved, and was described by the same options as now. */
  isUnchanged(id: number): boolean;
  /** The id that a saved computer's programs know it by. */
  networkIdOf(id: number): number | undefined;
  /** Switches a computer on if it is saved, and answers with a message if it had to restart. */
  resume(computer: Computer): string | undefined;
  /** Forgets what was saved, once the computers have resumed. */
  remove?(): void;
  /** Saves these computers, which are on, and answers why any of them will have to restart. */
  save(site: Site, computers: readonly Computer[]): string[];
}

export const FOLDER_CHANGED = "its folder changed while it was hibernating";
