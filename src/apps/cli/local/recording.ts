/** Records a local site, and makes one again from a recording. It is loaded only for that. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { VERSION } from "#assets";
import { RouterAddon } from "../../../../apis/router.js";
import type { Clock } from "../../../base/clock.js";
import { messageOf, UsageError } from "../../../base/errors.js";
import type { Settings } from "../../../base/settings/index.js";
import { CODE, RouterError } from "../../../computer/router/wire.js";
import { setDumpKey } from "../../../lua/index.js";
import { isRecording, type Recording, RecordingWriter, readRecording } from "../../../node/recording-file.js";
import { addonPlugin, MemoryStore, type Site, type SiteOptions, type SiteStore } from "../../../site/index.js";
import { buildImage, type Code, type SiteImage, takeImage } from "../../../site/recording/image.js";
import { Log } from "../../../site/recording/log.js";
import { type Supervisor, Timeline, type TimelineOptions } from "../../../site/recording/timeline.js";
import { readNamedFile, writeNamedFile } from "../files.js";
import { type Equipment, pluginsFor } from "./equipment.js";
import type { LocalOptions } from "./options.js";

/** How the run was shown. */
export interface Presentation {
  /** `interface` is any that has screens and a keyboard. */
  readonly kind: "program" | "project" | "headless" | "interface";
  /** As the options of `run`. */
  readonly screen?: boolean;
  readonly monitor?: string;
}

/** All that a replay needs besides the log. */
export interface Header {
  readonly version: string;
  /** What the folders' paths are relative to. */
  readonly directory: string;
  readonly first: number;
  readonly presentation: Presentation;
  readonly equipment: Equipment & { readonly hasRouter: boolean };
  readonly site: Pick<SiteOptions, "seed" | "romSettings" | "vanilla" | "keepsFolders"> & {
    readonly settings: Settings;
  };
  /** Whether the image holds the store's disks. */
  readonly hasOwnDisks: boolean;
  /** The date when the site's time was 0. */
  readonly origin: number;
  readonly image: SiteImage;
  readonly code: Code;
}

export class Recorder {
  readonly timeline: Timeline;
  /** Present once the site has been started. */
  header: Header | undefined;
  private readonly writer: RecordingWriter | undefined;

  /** Without a file, the log is kept in memory for a debugger. */
  constructor(pace: Clock, { record: file, engine }: LocalOptions, supervisor?: Supervisor) {
    if (engine === "fengari") throw new UsageError("Only the jit engine can be recorded.");
    if (file !== undefined) claim(file);
    const onFailure = (message: string): void => void this.timeline.site.emit("notice", { message });
    this.writer = file === undefined ? undefined : new RecordingWriter(file, onFailure);
    this.timeline = new Timeline({ log: this.writer?.log ?? new Log(), pace, supervisor });
  }

  open(options: SiteOptions & { store: SiteStore }, about: Pick<Header, "first" | "presentation" | "equipment">): Site {
    const { timeline } = this;
    const { seed, romSettings, vanilla, keepsFolders, store } = options;
    const site = timeline.open(options);
    timeline.onBegin = () => {
      const code: Code = new Map();
      this.header = {
        ...{ ...about, version: VERSION, directory: process.cwd(), origin: timeline.clock.origin },
        site: { settings: { ...site.settings }, seed, romSettings, vanilla, keepsFolders },
        ...{ hasOwnDisks: store instanceof MemoryStore, image: takeImage(site, code), code },
      };
      this.writer?.begin(this.header);
    };
    return site;
  }

  /** Only the first call counts. */
  end(status: number, message?: string): void {
    this.timeline.stop();
    this.writer?.end(status, message);
  }
}

/** Finds out at once whether the file can be written, and never replaces one that is something else. */
function claim(file: string): void {
  const isTaken = existsSync(file) && statSync(file).isFile() && statSync(file).size > 0;
  if (isTaken && !isRecording(readFileSync(file))) {
    throw new UsageError(`--record would overwrite ${file}, which is not a recording.`);
  }
  if (!isTaken) writeNamedFile(file, "");
}

export function openRecording(file: string): Recording<Header> {
  const recording = readRecording<Header>(file, readNamedFile(file));
  const { version } = recording.header;
  if (version !== VERSION)
    throw new UsageError(`${file} was recorded by Moonrack ${version}, and only that plays it exactly.`);
  return recording;
}

const noRelay = (): Promise<never> => Promise.reject(new RouterError(CODE.broken, "A recording has no network"));

/** Makes the site as it was when `step` was next. Without `folders` it reaches nothing outside, even in a new future. */
export function reopen(
  header: Header,
  image: SiteImage,
  step: number,
  options: Omit<TimelineOptions, "from"> & Pick<SiteOptions, "folders" | "plugins">,
): Timeline {
  const { equipment, origin, code, hasOwnDisks } = header;
  const { folders, plugins = [] } = options;
  const timeline = new Timeline({ ...options, from: { index: step, time: image.time, origin } });
  const store = MemoryStore.fromBytes(image.store, () => timeline.clock.date());
  setDumpKey(store.snapshots.dumpKey());
  const site = timeline.open(
    {
      ...{ ...header.site, store, folders },
      settings: { ...header.site.settings, ...(!folders && { httpDeny: ["*"], httpAllow: [] }) },
      plugins: [
        ...pluginsFor(equipment),
        ...(equipment.hasRouter ? [addonPlugin(({ computer }) => new RouterAddon(computer, noRelay))] : []),
        ...plugins,
      ],
    },
    hasOwnDisks,
  );
  try {
    buildImage(site, image, code);
  } catch (cause) {
    throw new Error(`The recorded computers cannot be made again: ${messageOf(cause)}`, { cause });
  }
  return timeline;
}
