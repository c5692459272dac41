/** What each command does. */
import { Transfer, TransferredFile, transferApi } from "../../apis/transfer.js";
import { toLatin1 } from "../base/bytes.js";
import { sendInput } from "../computer/index.js";
import { fromUnicode, MAX_TERMINAL_SIDE } from "../computer/terminal/index.js";
import { FileRequests, performRequest } from "./file-requests.js";
import {
  type Commands,
  type CommandType,
  type FileCommand,
  Refusal,
  type ResultOf,
  type SiteCommand,
} from "./messages.js";
import { PLAYER_HANDLERS } from "./player/commands.js";
import { requestRun } from "./run-request.js";
import { ScreenSender } from "./screen-sender.js";
import type { Site } from "./site.js";
import type { Station } from "./station.js";

type Handler<Type extends CommandType> = (station: Station, command: SiteCommand<Type>) => ResultOf<Type>;

const PAUSED = "The player has paused this world, so keys wait until it is given a speed again.";

function requestFile<Result>(station: Station, command: FileCommand): Promise<Result> {
  station.fileRequests ??= new FileRequests(station.computer, station.owner);
  return station.fileRequests.add(performRequest(station.computer, command)) as Promise<Result>;
}

const HANDLERS: { readonly [Type in Exclude<CommandType, "create">]: Handler<Type> } = {
  remove: (station) => station.site.remove(station),

  destroy(station) {
    const { site, computer } = station;
    site.remove(station);
    site.blockComputers.forget(computer.id);
    if (station.turtle) site.turtles.put(String(computer.id), undefined);
    if (site.options.scope === undefined) site.store.computers.remove(computer.id);
  },

  power(station, { action, boot, status }) {
    const { computer } = station;
    if (action === "off") return computer.shutdown(status);
    if (!computer.isOn) station.boot = boot ?? station.boot;
    return action === "on" ? computer.turnOn() : computer.reboot();
  },

  label: ({ computer }, { label }) => computer.setLabel(fromUnicode(label) || undefined),

  input({ computer, sender, site }, { input }) {
    if (site.pace?.speed === 0 && input.type === "key") site.emit("advice", { computer: computer.id, message: PAUSED });
    sender?.hurry();
    sendInput(computer, input);
  },

  touch({ monitors, sender }, { monitor, x, y }) {
    sender?.hurry();
    monitors.find(({ name }) => name === monitor)?.monitor.touch(x, y);
  },

  async run({ computer, sender }, { path }) {
    sender?.hurry();
    return { isStarted: await requestRun(computer, computer.fileSystem.clean(path)) };
  },

  transfer({ computer }, { files }) {
    const transfer = new Transfer(files.map(({ name, bytes }) => new TransferredFile(name, toLatin1(bytes))));
    if (computer.queueEvent("file_transfer", transferApi.bind(transfer))) return;
    if (!computer.isOn) throw new Refusal("invalid", "The computer is off.");
    throw new Refusal("limit", "The computer has yet to take the files that it was given before.");
  },

  event: ({ computer }, { name, args = [] }) => computer.queueEvent(name, ...args),

  resize({ computer, sender }, { screen, width, height }) {
    const size = { width: Math.min(width, MAX_TERMINAL_SIDE), height: Math.min(height, MAX_TERMINAL_SIDE) };
    if (screen === "map") sender?.map?.resize(size);
    else computer.resize(size.width, size.height);
    sender?.hurry();
  },

  attach(station, { device, name = station.freeName(device.type) }) {
    station.attach(name, device);
    return { name };
  },

  detach(station, { name }) {
    if (!station.detach(name)) throw new Refusal("not_found", `There is nothing to detach on ${name}.`);
  },

  watch(station) {
    station.sender?.close();
    station.sender = new ScreenSender(station);
    station.sender.hurry();
  },

  unwatch(station) {
    station.sender?.close();
    station.sender = undefined;
  },

  measure({ computer: { stats } }) {
    return { cpuMs: stats.cpuMs, memoryBytes: stats.memoryBytes, droppedEvents: stats.droppedEvents };
  },

  extension: ({ equipment }, { name, data }) => equipment.find((part) => part.name === name)?.receive?.(data),

  listFiles: requestFile,
  statFile: requestFile,
  readFile: requestFile,
  writeFile: requestFile,
  makeDirectory: requestFile,
  deleteFile: requestFile,
  moveFile: requestFile,
  copyFile: requestFile,

  ...PLAYER_HANDLERS,
};

export const isCommand = (type: string): boolean => type === "create" || Object.hasOwn(HANDLERS, type);

async function create(site: Site, { type: _, ...spec }: SiteCommand<"create">): ResultOf<"create"> {
  const station = site.add(spec, { keep: true });
  const computer = station.computer.id;
  try {
    await site.admit(station);
  } catch (error) {
    site.send({ type: "remove", computer });
    throw error;
  }
  site.send({ type: "power", computer, action: "on" });
  return station.info;
}

export function carryOut<Type extends CommandType>(site: Site, command: SiteCommand<Type>): ResultOf<Type> {
  if (command.type === "create") return create(site, command as SiteCommand<"create">) as ResultOf<Type>;
  const handler = HANDLERS[command.type as keyof typeof HANDLERS] as Handler<CommandType> | undefined;
  if (!handler) throw new Refusal("invalid", `There is no command of type "${command.type}".`);
  return handler(site.station((command as Commands["remove"]).computer), command as SiteCommand) as ResultOf<Type>;
}
