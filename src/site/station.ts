import { commandsApi } from "../../apis/commands.js";
import { periphemuApi } from "../../apis/periphemu.js";
import { computerApi } from "../../apis/peripherals/computer.js";
import { pocketApi } from "../../apis/pocket.js";
import { turtleApi } from "../../apis/turtle.js";
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import {
  type Addon,
  type AddonState,
  type Computer,
  isSide,
  type Peripheral,
  SIDES,
  type Side,
} from "../computer/index.js";
import type { HostValue } from "../lua/index.js";
import { WiredModem } from "../peripherals/cable.js";
import { closePeripheral, modelOf, peripheralOf } from "../peripherals/device.js";
import { Monitor } from "../peripherals/monitor.js";
import { TurtleQueue } from "../peripherals/turtle-queue.js";
import type { Occupant } from "../world/block-world.js";
import type { Inventory } from "../world/inventory.js";
import { type Direction, type Facing, ORIGIN, opposite, type Position, step, turn } from "../world/position.js";
import { HANDS, type Hand, type Turtle, upgradeTypeOf } from "../world/turtle.js";
import { buildPeripheral, chestPeripheral } from "./build.js";
import type { Site } from "./site.js";
import { PERIPHERAL_NAME, type PeripheralSpec } from "./spec.js";
import { stateOf } from "./station-state.js";

export interface Attached {
  readonly spec: PeripheralSpec;
  readonly peripheral: Peripheral;
}

/** One side of one computer. */
export interface Contact {
  readonly station: Station;
  readonly side: Side;
}

/** The block of a computer that does not move. */
export interface Housing extends Occupant {
  readonly position: Position;
}

const FULL_SIGNAL = 15;

/** The direction in which a side lies. A turtle's left is its own, but a computer's is that of whoever faces it. */
export function directionOf(side: Side, facing: Facing, isTurtle: boolean): Direction {
  if (side === "top") return "up";
  if (side === "bottom") return "down";
  const left = isTurtle ? -1 : 1;
  return turn(facing, { front: 0, back: 2, left, right: -left }[side]);
}

/** A computer in a site, with its place in the world and what is attached to it. */
export class Station implements Addon {
  /** What users and scripts have attached. It hides a turtle's upgrade or a neighbour on the same side. */
  readonly attached = new Map<string, Attached>();
  /** The other ends of the redstone wire on each side. */
  readonly wires = new Map<Side, readonly Contact[]>();
  /** What a pocket computer's owner carries, and could put on its back. */
  readonly spares: PeripheralSpec[] = [{ type: "modem" }, { type: "speaker" }];
  /** This computer, as others see it. */
  readonly peripheral: Peripheral;
  readonly queue: TurtleQueue | undefined;
  readonly state: AddonState = stateOf(this);
  private readonly upgrades = new Map<Hand, Attached>();
  private readonly fixtures = new Map<string, Peripheral>();

  /** @param body Without one it has no neighbours, and its modems work as if it were at `whereabouts`. */
  constructor(
    readonly site: Site,
    readonly computer: Computer,
    readonly body: Turtle | Housing | undefined,
    private readonly whereabouts: Position = ORIGIN,
  ) {
    this.queue = body && "state" in body ? new TurtleQueue(body, computer) : undefined;
    this.peripheral = peripheralOf([this.turtle ? "turtle" : "computer"], this, computerApi);
    this.turtle?.watch(() => this.refreshUpgrades());
    computer.addons.push(this);
    computer.on("redstone", (side) => {
      for (const contact of this.contactsOf(side)) contact.station.refreshRedstone(contact.side);
    });
  }

  get turtle(): Turtle | undefined {
    return this.queue?.turtle;
  }

  get position(): Position {
    return this.body?.position ?? this.whereabouts;
  }

  get inventory(): Inventory | undefined {
    return this.body?.inventory;
  }

  /** The monitors that it can call, directly or along a cable. */
  get monitors(): { readonly name: string; readonly monitor: Monitor }[] {
    const reachable = [...this.attached].flatMap(([name, { peripheral }]): [string, Peripheral][] => {
      const model = modelOf(peripheral);
      return model instanceof WiredModem ? [...model.cable.peripherals] : [[name, peripheral]];
    });
    return reachable.flatMap(([name, peripheral]) => {
      const monitor = modelOf(peripheral);
      return monitor instanceof Monitor ? [{ name, monitor }] : [];
    });
  }

  start(): Record<string, HostValue> {
    const { computer, queue, site, position } = this;
    const globals: Record<string, HostValue> = {};
    if (site.host.periphemu !== false) globals.periphemu = periphemuApi.bind(this);
    if (queue) globals.turtle = turtleApi.bind(queue);
    if (computer.kind === "pocket") globals.pocket = pocketApi.bind(this);
    if (computer.kind === "command") {
      globals.commands = commandsApi.bind({ computer, position, handler: site.commands, world: site.world });
    }
    return globals;
  }

  /** A side that has nothing on it, or else a name such as `monitor_0`. */
  freeName(type: string): string {
    const isFree = (name: string): boolean => !this.computer.peripherals.get(name);
    let number = 0;
    while (!isFree(`${type}_${number}`)) number++;
    return SIDES.find(isFree) ?? `${type}_${number}`;
  }

  attach(name: string, spec: PeripheralSpec): void {
    if (!PERIPHERAL_NAME.test(name)) throw new UsageError("A peripheral needs a side, or a name such as monitor_0.");
    if (this.attached.has(name)) throw new UsageError(`There is already a peripheral on ${name}.`);
    if (this.attached.size >= this.site.settings.attachedPeripherals) {
      throw new UsageError(overLimit("Too many peripherals", "attachedPeripherals"));
    }
    if (spec.type === "computer" && spec.id === this.computer.id) {
      throw new UsageError(`Computer ${spec.id} cannot be attached to itself.`);
    }
    this.attached.set(name, { spec, peripheral: buildPeripheral(this, this.keyOf(name), spec) });
    this.refreshPeripheral(name);
  }

  /** Attaches a peripheral of the host's own for good. It hides whatever else has its name. */
  fix(name: string, peripheral: Peripheral): void {
    this.fixtures.set(name, peripheral);
    this.refreshPeripheral(name);
  }

  /** Removes a peripheral, and destroys what it holds. Answers whether there was one. */
  detach(name: string): boolean {
    const attached = this.attached.get(name);
    if (!attached) return false;
    this.attached.delete(name);
    this.refreshPeripheral(name);
    closePeripheral(attached.peripheral);
    this.site.forgetContents(this.keyOf(name));
    return true;
  }

  /** Looks again at what is on each side. */
  refresh(): void {
    this.refreshUpgrades();
    for (const side of SIDES) {
      this.refreshPeripheral(side);
      this.refreshRedstone(side);
    }
  }

  /** Switches the computer off and silences its devices. What they hold stays stored. */
  close(): void {
    this.computer.shutdown();
    for (const { peripheral } of [...this.attached.values(), ...this.upgrades.values()]) closePeripheral(peripheral);
  }

  private keyOf(name: string): string {
    return `computer/${this.computer.id}/${name}`;
  }

  private refreshUpgrades(): void {
    for (const hand of HANDS) {
      const type = upgradeTypeOf(this.turtle?.state[hand] ?? null);
      const previous = this.upgrades.get(hand);
      if (type === previous?.spec.type) continue;
      if (!type) this.upgrades.delete(hand);
      else this.upgrades.set(hand, { spec: { type }, peripheral: buildPeripheral(this, this.keyOf(hand), { type }) });
      this.refreshPeripheral(hand);
      if (previous) closePeripheral(previous.peripheral);
    }
  }

  private refreshPeripheral(name: string): void {
    const { peripherals } = this.computer;
    const own = this.attached.get(name) ?? this.upgrades.get(name as Hand);
    const wanted =
      this.fixtures.get(name) ?? own?.peripheral ?? (isSide(name) ? this.peripheralBeside(name) : undefined);
    if (wanted === peripherals.get(name)) return;
    if (wanted) peripherals.attach(name, wanted);
    else peripherals.detach(name);
  }

  private peripheralBeside(side: Side): Peripheral | undefined {
    const position = this.beside(side);
    if (!position) return undefined;
    const { world } = this.site;
    if (world.occupantAt(position)) return this.site.stationAt(position)?.peripheral;
    const inventory = world.inventoryAt(position);
    return inventory && chestPeripheral(world.blockAt(position), inventory);
  }

  private refreshRedstone(side: Side): void {
    const position = this.beside(side);
    let level = position && this.site.world.blockAt(position) === "minecraft:redstone_block" ? FULL_SIGNAL : 0;
    let colours = 0;
    for (const contact of this.contactsOf(side)) {
      const { output, bundledOutput } = contact.station.computer.redstone;
      level = Math.max(level, output[contact.side]);
      colours |= bundledOutput[contact.side];
    }
    this.computer.redstone.setInput(side, level);
    this.computer.redstone.setBundledInput(side, colours);
  }

  /** The sides of other computers that touch this one, or are wired to it. */
  private contactsOf(side: Side): readonly Contact[] {
    const contacts = this.wires.get(side) ?? [];
    const direction = this.directionOf(side);
    const station = direction && this.site.stationAt(step(this.position, direction));
    const facingBack = station && SIDES.find((theirs) => station.directionOf(theirs) === opposite(direction));
    return facingBack ? [...contacts, { station, side: facingBack }] : contacts;
  }

  private directionOf(side: Side): Direction | undefined {
    return this.body && directionOf(side, this.body.facing, this.turtle !== undefined);
  }

  private beside(side: Side): Position | undefined {
    const direction = this.directionOf(side);
    return direction && step(this.position, direction);
  }
}
