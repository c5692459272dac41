/** The Web Worker of the page that `moonrack html` writes: one site, kept in the browser. */
import { httpAddon } from "../../../../../apis/http.js";
import { messageOf } from "../../../../base/errors.js";
import { platform } from "../../../../base/platform.js";
import { BrowserStore } from "../../../../browser/store.js";
import { setDumpKey } from "../../../../lua/index.js";
import { answer } from "../../../../protocol/replies.js";
import { addonPlugin, craftosPcPlugin, loadProject, MemoryStore, Site } from "../../../../site/index.js";
import { type FromWorker, type PageContents, RELAYED_EVENTS, type ToWorker } from "../../page-contents.js";
import { installFolders, pageFolders } from "../../page-folders.js";
import { Saver } from "./saver.js";

const send = (message: FromWorker): void => postMessage(message);
const reportStorage = (text: string): void => send({ type: "storage", text });
const fault = (error: unknown): void => send({ type: "notice", message: messageOf(error) });

let site: Site | undefined;
let saver: Saver | undefined;
let erase = (): Promise<void> | undefined => undefined;

async function open(name: string, contents: PageContents): Promise<void> {
  const { project, settings, seed } = contents;
  const now = (): number => platform.date();
  const kept = await BrowserStore.open(name, now).catch(() =>
    reportStorage("Not saved: this browser allows no storage"),
  );
  const store = kept ?? new MemoryStore(now);
  // So that a site which cannot start can still be reset.
  erase = () => (saver ?? kept)?.erase();
  setDumpKey(store.snapshots.dumpKey());
  const hasNewFiles = installFolders(store, contents);
  const plugins = [addonPlugin(() => httpAddon()), craftosPcPlugin];
  const opened = new Site({ store, settings, seed, plugins, folders: pageFolders(store, contents) });
  for (const type of RELAYED_EVENTS) opened.on(type, (event) => send({ type, ...event } as FromWorker));
  opened.on("fault", ({ error }) => fault(error));
  site = opened;

  const isEdited = loadProject(opened, project) || hasNewFiles;
  opened.addKept();
  for (const { computer } of isEdited ? opened.stations : []) {
    const refusal = "there is a new version of this page";
    if (store.snapshots.find(computer.id)) store.snapshots.put(computer.id, { refusal }, new Map());
  }
  opened.start();
  saver = kept ? new Saver(opened, kept, reportStorage) : undefined;
}

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.type === "open") open(data.name, data.contents).catch(fault);
  else if (data.type === "save") void saver?.save();
  else if (data.type === "erase") answer(data.request, erase, { send, fault });
  else {
    answer(data.request, () => site?.send(data.command), { send, fault });
    saver?.noteInput();
  }
};
