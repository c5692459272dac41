import { arg, defineApi, LuaError, luaMethod, spendFuel, values } from "../../src/lua/index.js";
import { COSTS } from "../../src/peripherals/costs.js";
import type { Access } from "../../src/peripherals/device.js";
import type { Drive } from "../../src/peripherals/drive.js";
import { runTask } from "../../src/peripherals/tasks.js";
import { asLabel, numberOrString, raisingInLua } from "./checks.js";

export const driveApi = defineApi<Access<Drive>>("drive", {
  "isDiskPresent(): boolean": "Whether anything is in the drive.",
  isDiskPresent: luaMethod([], ({ model }) => model.disc !== undefined),

  "getDiskLabel(): string?": "A floppy's label or a music disc's title. It returns nothing if the drive is empty.",
  getDiskLabel: luaMethod([], ({ model: { disc } }) => disc && values(disc.title ?? disc.label)),

  "setDiskLabel(attachment)": "Labels the floppy, or clears its label.",
  setDiskLabel: luaMethod([arg.optional(arg.string)], ({ model: { disc }, attachment: { computer } }, label) =>
    runTask(computer, () => {
      if (disc?.title !== undefined) throw new LuaError("Disk label cannot be changed");
      if (disc) disc.label = asLabel(computer, label ?? "") || undefined;
      return [];
    }),
  ),

  "hasData(): boolean": "Whether the disc has files.",
  hasData: luaMethod([], ({ model, attachment }) => model.mountPaths.has(attachment)),

  "getMountPath(): string?": "Where this computer has the disc's files, such as `disk`.",
  getMountPath: luaMethod([], ({ model, attachment }) => model.mountPaths.get(attachment) ?? null),

  "hasAudio(): boolean": "Whether the disc is a music disc.",
  hasAudio: luaMethod([], ({ model }) => model.disc?.title !== undefined),

  "getAudioTitle()": "A music disc's title; nil for a floppy, and false if the drive is empty.",
  getAudioTitle: luaMethod([], ({ model: { disc } }) => (disc ? (disc.title ?? null) : false)),

  "playAudio()": "Starts the music disc.",
  playAudio: luaMethod([], ({ model }) => {
    model.playing = model.disc?.title !== undefined;
  }),

  "stopAudio()": "Stops the music.",
  stopAudio: luaMethod([], ({ model }) => {
    model.playing = false;
  }),

  "ejectDisk()": "Empties the drive.",
  ejectDisk: luaMethod([], ({ model }) => model.eject()),

  "getDiskID(): integer?": "The floppy's id. It returns nothing for anything else.",
  getDiskID: luaMethod([], ({ model }) => model.disc?.id),

  "insertDisk(name)":
    "Inserts the floppy with an id; or, given an allowed host path, a folder as a floppy or a file as a music disc.",
  insertDisk: luaMethod([numberOrString], ({ model }, name) => {
    spendFuel(COSTS.device);
    raisingInLua(() => model.insert(model.findDisc(name)));
  }),
});
