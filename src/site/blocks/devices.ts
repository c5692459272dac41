/** The peripherals of blocks. Each is made when a computer first reaches it, and closed when its block goes. */
import { chestPeripheral } from "../../../apis/devices/chest.js";
import { buildPeripheral, type PeripheralSpec } from "../../../apis/devices/index.js";
import type { Peripheral } from "../../computer/index.js";
import type { Block } from "../../world/block.js";
import { facingOf } from "../../world/blocks/behaviour.js";
import type { Inventory } from "../../world/inventory.js";
import { DIRECTIONS, type Direction, opposite, type Position, positionKey, step } from "../../world/position.js";
import { PositionMap } from "../../world/position-map.js";
import type { Site } from "../site.js";
import type { Station } from "../station.js";
import { BlockDrive, DRIVE, drivePeripheral } from "./drive.js";
import { Monitors } from "./monitors.js";
import { Networks } from "./networks.js";
import { printerPeripheral } from "./printer.js";

const WIRELESS_MODEMS: Record<string, PeripheralSpec> = {
  "computercraft:wireless_modem_normal": { type: "modem" },
  "computercraft:wireless_modem_advanced": { type: "ender_modem" },
};

interface Made {
  readonly name: string;
  readonly inventory: Inventory | undefined;
  readonly peripheral: Peripheral;
}

export class BlockDevices {
  private readonly made = new PositionMap<Made>();
  private readonly monitors: Monitors;
  private readonly networks: Networks;

  constructor(private readonly site: Site) {
    const { world } = site;
    this.monitors = new Monitors(site);
    this.networks = new Networks(site);
    world.watch((position) => {
      const made = this.made.get(position);
      if (!made || (made.name === world.blockAt(position) && made.inventory === world.inventoryAt(position))) return;
      this.made.set(position, undefined);
      made.peripheral.device?.close();
    });
  }

  /** What a computer has as its peripheral in one direction. */
  peripheralFor(station: Station, direction: Direction): Peripheral | undefined {
    const { world } = this.site;
    const position = step(station.position, direction);
    const block = world.changedAt(position);
    if (!block || block.isAir || !this.mayReach(station, position)) return undefined;
    const wireless = WIRELESS_MODEMS[block.name];
    if (!wireless) return this.networks.modemFor(station, direction) ?? this.peripheralAt(position);
    if (facingOf(block) !== opposite(direction)) return undefined;
    const { computer, peripheral, modems } = station;
    const carrier = { computer, peripheral, modems, position, queue: undefined };
    return this.once(position, block, () => buildPeripheral(wireless, { site: this.site, key: "", carrier }));
  }

  /** A computer boots from a drive's disk, so it has a drive only of someone who may use the computer. */
  mayReach({ modems, position: from }: Station, position: Position): boolean {
    const { world } = this.site;
    if (!world.permits({ user: modems?.user, position: from }, "open", position)) return false;
    return world.changedAt(position)?.name !== DRIVE || world.mayAffect(position, from);
  }

  /** The peripheral of any block but a modem, which depends on the side that it is reached from. */
  peripheralAt(position: Position): Peripheral | undefined {
    const { site } = this;
    const { world } = site;
    const block = world.changedAt(position);
    if (!block || world.occupantAt(position)) return site.stationAt(position)?.peripheral;
    if (block.is("computercraft:monitor")) return this.monitors.peripheralAt(position);
    if (block.name === "computercraft:speaker") {
      return this.once(position, block, () =>
        buildPeripheral({ type: "speaker" }, { site, key: positionKey(position) }),
      );
    }
    const inventory = world.inventoryAt(position);
    if (!inventory || block.behaviour.isNoPeripheral) return undefined;
    if (block.name === DRIVE) return this.once(position, block, () => drivePeripheral(site, position, inventory));
    if (block.name !== "computercraft:printer") return chestPeripheral(block.name, inventory);
    return this.once(position, block, () => printerPeripheral(site, inventory));
  }

  /** Follows a change of the world. */
  refresh(): void {
    const reshaped = this.monitors.refresh();
    this.networks.refresh(reshaped.length > 0);
    for (const position of reshaped)
      for (const side of DIRECTIONS) this.site.stationAt(step(position, side))?.refresh();
  }

  /** Asks `world.permits` again about everything that each computer reaches. */
  recheck(): void {
    this.reloadDrives();
    this.networks.rewire();
    for (const station of this.site.stations) station.refresh();
  }

  /** For when a computer that is an item may have come, gone, or changed hands. */
  reloadDrives(): void {
    for (const [, { peripheral }] of this.made.entries()) {
      if (peripheral.model instanceof BlockDrive) peripheral.model.load();
    }
  }

  /** The places of the drives that a running computer reaches. */
  drivesInUse(): Position[] {
    return [...this.made.entries()].flatMap(([position, { name, peripheral }]) =>
      name === DRIVE && peripheral.device?.attachments.size ? [position] : [],
    );
  }

  close(): void {
    for (const [, { peripheral }] of this.made.entries()) peripheral.device?.close();
  }

  private once(position: Position, { name }: Block, make: () => Peripheral): Peripheral {
    const made = this.made.get(position) ?? {
      name,
      inventory: this.site.world.inventoryAt(position),
      peripheral: make(),
    };
    this.made.set(position, made);
    return made.peripheral;
  }
}
