/** Builds peripherals from their descriptions. */
import { commandBlockApi } from "../../apis/peripherals/command-block.js";
import { driveApi } from "../../apis/peripherals/drive.js";
import { energyStorageApi } from "../../apis/peripherals/energy-storage.js";
import { fluidStorageApi } from "../../apis/peripherals/fluid-storage.js";
import { inventoryApi } from "../../apis/peripherals/inventory.js";
import { modemApi } from "../../apis/peripherals/modem.js";
import { monitorApi } from "../../apis/peripherals/monitor.js";
import { printerApi } from "../../apis/peripherals/printer.js";
import { speakerApi } from "../../apis/peripherals/speaker.js";
import { wiredModemApi } from "../../apis/peripherals/wired-modem.js";
import { workbenchApi } from "../../apis/peripherals/workbench.js";
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import type { Peripheral } from "../computer/index.js";
import { encodeUtf8 } from "../lua/index.js";
import { WiredModem } from "../peripherals/cable.js";
import { ModelPeripheral, peripheralOf } from "../peripherals/device.js";
import { Drive } from "../peripherals/drive.js";
import { Modem } from "../peripherals/modem.js";
import { cellsOfBlocks, Monitor } from "../peripherals/monitor.js";
import { Printer } from "../peripherals/printer.js";
import { Speaker } from "../peripherals/speaker.js";
import { Tanks } from "../peripherals/tanks.js";
import { CHEST, CHEST_SLOTS } from "../world/blocks.js";
import { Inventory, toSlots } from "../world/inventory.js";
import { qualify } from "../world/items.js";
import type { Position } from "../world/position.js";
import type { Site } from "./site.js";
import type { PeripheralSpec, Project, SpecOf } from "./spec.js";
import type { Station } from "./station.js";

const USUAL_MONITOR = { width: 4, height: 3 };
const FULL_PAPER_TRAY = 6 * 64;
const FULL_INK = 64;
const USUAL_TANK_CAPACITY = 16_000;
const USUAL_ENERGY_CAPACITY = 1_000_000;

/** The types that need no computer, and so can be on a cable. */
export type BlockSpec = NonNullable<Project["cables"]>[string][string];

/** `key` is where the peripheral's contents are stored. */
export function buildPeripheral(station: Station, key: string, spec: PeripheralSpec): Peripheral {
  const { site, queue } = station;
  const { settings, medium } = site;
  switch (spec.type) {
    case "modem":
    case "ender_modem": {
      const kind = spec.type === "modem" ? "wireless" : "ender";
      const network = `wireless/${spec.network ?? 0}`;
      const options = { kind, medium, network, carrier: station, settings } as const;
      return peripheralOf(["modem"], new Modem({ ...options, ...site.host.modemOptions?.(station) }), modemApi);
    }
    case "wired_modem": {
      const localName = `${station.peripheral.types[0]}_${station.computer.id}`;
      const cable = site.cable(spec.cable ?? "main");
      const modem = new WiredModem(cable, localName, station.peripheral, { carrier: station, settings });
      return peripheralOf(["modem", "peripheral_hub"], modem, wiredModemApi);
    }
    case "command": {
      const block = { command: encodeUtf8(spec.command ?? ""), handler: site.commands, carrier: station };
      return peripheralOf(["command"], block, commandBlockApi);
    }
    case "workbench":
      if (!queue) throw new UsageError("Only a turtle can use a workbench.");
      return peripheralOf(["workbench"], queue, workbenchApi);
    default:
      return buildBlock(site, key, spec);
  }
}

export function buildBlock(site: Site, key: string, spec: BlockSpec): Peripheral {
  const { settings, clock, output } = site;
  switch (spec.type) {
    case "monitor":
      return buildMonitor(site, spec);
    case "drive":
      return buildDrive(site, spec);
    case "printer": {
      const pageSize = { width: settings.printerWidth, height: settings.printerHeight };
      const { paper = FULL_PAPER_TRAY, ink = FULL_INK, output: folder } = spec;
      return peripheralOf(["printer"], new Printer({ pageSize, paper, ink, output, folder }), printerApi);
    }
    case "speaker":
      return peripheralOf(["speaker"], new Speaker({ clock, settings, output, file: spec.output }), speakerApi);
    case "chest":
      return spec.at ? buildWorldChest(site, spec.at, spec) : buildChest(site, key, spec);
    case "tank":
      return buildTanks(site, key, spec);
    case "energy": {
      const { energy = 0, capacity = Math.max(energy, USUAL_ENERGY_CAPACITY), types = [] } = spec;
      const store = { energy: Math.min(energy, capacity), capacity };
      return peripheralOf(["energy", "energy_storage", ...types], store, energyStorageApi);
    }
    case "computer":
      return (site.find(spec.id) ?? site.add({ id: spec.id })).peripheral;
  }
}

function buildMonitor({ settings }: Site, spec: SpecOf<"monitor">): Peripheral {
  const { monitorWidth: width, monitorHeight: height } = settings;
  const usual = { width: Math.min(USUAL_MONITOR.width, width), height: Math.min(USUAL_MONITOR.height, height) };
  const cells = spec.cells ?? cellsOfBlocks(spec.blocks ?? usual);
  const largest = cellsOfBlocks({ width, height });
  for (const [side, setting] of [
    ["width", "monitorWidth"],
    ["height", "monitorHeight"],
  ] as const) {
    if (cells[side] <= Math.round(largest[side]) + 0.5) continue;
    const most = `${settings[setting]} blocks, or ${Math.round(largest[side])} characters`;
    throw new UsageError(overLimit(`A monitor's ${side} is at most ${most}`, setting));
  }
  const monitor = new Monitor(cells, spec.colour ?? true, spec.scale ?? 1);
  return new ModelPeripheral(["monitor"], monitor, () => monitorApi.bind(monitor));
}

function buildDrive(site: Site, { disk }: SpecOf<"drive">): Peripheral {
  const { floppies } = site;
  const drive = new Drive((name) =>
    typeof name === "number" ? floppies.get(name) : floppies.fromPath(site.allowPath(name)),
  );
  if (disk !== undefined) drive.insert(typeof disk === "number" ? floppies.get(disk) : floppies.fromPath(disk));
  return peripheralOf(["drive"], drive, driveApi);
}

function buildChest({ chests }: Site, key: string, { double, items = [] }: SpecOf<"chest">): Peripheral {
  const size = double ? 2 * CHEST_SLOTS : CHEST_SLOTS;
  const slots = chests.get(key) ?? toSlots(items, size);
  const chest: Inventory = new Inventory(size, slots, () => chests.put(key, chest.slots));
  return chestPeripheral(CHEST, chest);
}

/** A chest that stands in the world. It is placed if it is not there. */
function buildWorldChest({ world }: Site, position: Position, { items }: SpecOf<"chest">): Peripheral {
  const inventory = world.inventoryAt(position) ?? world.placeChest(position, CHEST, items);
  return chestPeripheral(world.blockAt(position), inventory);
}

const chestPeripherals = new WeakMap<Inventory, Peripheral>();

/** One inventory is always the same peripheral, so that a neighbour can tell when it has been replaced. */
export function chestPeripheral(block: string, inventory: Inventory): Peripheral {
  const peripheral = chestPeripherals.get(inventory) ?? peripheralOf([block, "inventory"], inventory, inventoryApi);
  chestPeripherals.set(inventory, peripheral);
  return peripheral;
}

function buildTanks({ fluids: stored }: Site, key: string, spec: SpecOf<"tank">): Peripheral {
  const fluids = (spec.fluids ?? []).map(({ name, amount }) => ({ name: qualify(name), amount }));
  const count = Math.max(spec.tanks ?? 1, fluids.length);
  const capacity = spec.capacity ?? Math.max(USUAL_TANK_CAPACITY, ...fluids.map((fluid) => fluid.amount));
  const held = stored.get(key) ?? fluids;
  const tanks: Tanks = new Tanks(count, capacity, held, () => stored.put(key, tanks.contents));
  return peripheralOf(["tank", "fluid_storage", ...(spec.types ?? [])], tanks, fluidStorageApi);
}
