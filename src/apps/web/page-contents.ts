/** What the page that `moonrack html` writes carries, and what its two threads say to each other. */
import type { Settings } from "../../base/settings/index.js";
import type { Answer } from "../../protocol/index.js";
import type { SiteCommand, SiteEvents } from "../../site/messages.js";
import type { Project } from "../../site/spec.js";

export interface PageContents {
  readonly title: string;
  /** Its paths are keys of `folders` or `discs`. */
  readonly project: Project;
  readonly folders: Readonly<Record<string, Folder>>;
  /** The title of each music disc. */
  readonly discs: Readonly<Record<string, string>>;
  readonly settings: Settings;
  readonly seed?: number;
}

/** The bytes of each file by its path, and null for each directory. A directory comes before what is in it. */
export type Folder = Readonly<Record<string, string | null>>;

export type ToWorker =
  /** `name` is that of its state in the browser. */
  | { readonly type: "open"; readonly name: string; readonly contents: PageContents }
  | { readonly type: "command"; readonly request?: number; readonly command: SiteCommand }
  | { readonly type: "save" }
  | { readonly type: "erase"; readonly request: number };

export const RELAYED_EVENTS = ["computer", "gone", "screen", "sound", "notice"] as const;

export type PageEvents = Pick<SiteEvents, (typeof RELAYED_EVENTS)[number]> & {
  /** Whether the browser has all that has happened, in a few words. */
  storage: { readonly text: string };
};

export type FromWorker =
  Answer | { [Type in keyof PageEvents]: { readonly type: Type } & PageEvents[Type] }[keyof PageEvents];
