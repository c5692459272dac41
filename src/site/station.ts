import { commandsApi } from "../../apis/commands.js";
import { computerApi } from "../../apis/devices/computer.js";
import type { Carrier } from "../../apis/devices/define.js";
import { type Attacher, buildPeripheral, deviceOf, type PeripheralSpec } from "../../apis/devices/index.js";
import { Monitor } from "../../apis/devices/monitor.js";
import { WiredModem } from "../../apis/devices/wired-modem.js";
import type { BootSpec } from "../../apis/launch.js";
import { pocketApi } from "../../apis/pocket.js";
import { turtleApi } from "../../apis/turtle.js";
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { PERIPHERAL_NAME, peripheralOf } from "../computer/device.js";
import type { Mount } from "../computer/fs/index.js";
import {
  type Addon,
  type AddonState,
  type Computer,
  isSide,
  type Owner,
  type Peripheral,
  SIDES,
  type Side,
} from "../computer/index.js";
import type { Contact, Redstone, Wired } from "../computer/redstone.js";
import { printable, toUnicode } from "../computer/terminal/index.js";
import type { HostValue } from "../lua/index.js";
import type { Inventory } from "../world/inventory.js";
import type { Occupant } from "../world/occupant.js";
import { type Direction, type Facing, ORIGIN, opposite, type Position, step, turn } from "../world/position.js";
import { inputFrom } from "../world/signals.js";
import { HANDS, type Hand, type Turtle, upgradeTypeOf } from "../world/turtle.js";
import { TurtleQueue } from "../world/turtle-queue.js";
import { startBooting } from "./booting.js";
import type { FileRequests } from "./file-requests.js";
import type { StationInfo } from "./messages.js";
import type { Equipment, SitePlugin } from "./plugins.js";
import type { ScreenSender } from "./screen-sender.js";
import type { AddOptions, Quotas, Site } from "./site.js";
import type { ComputerSpec } from "./spec.js";
import { stateOf } from "./station-state.js";

export interface Attached {
  readonly spec: PeripheralSpec;
  readonly peripheral: Peripheral;
}

/** The direction in which a side lies. A turtle's left is its own, but a computer's is that of whoever faces it. */
export function directionOf(side: Side, facing: Facing, isTurtle: boolean): Direction {
  if (side === "top") return "up";
  if (side === "bottom") return "down";
  if (side === "front") return facing;
  if (side === "back") return turn(facing, 2);
  return turn(facing, (side === "left") === isTurtle ? -1 : 1);
}

const NO_CONTACTS: readonly Contact[] = [];

/** A computer in a site, with its place in the world and what is attached to it. */
export class Station implements Addon, Attacher, Carrier, Wired {
  /** What users and scripts have attached. It hides a turtle's upgrade or a neighbour on the same side. */
  readonly attached = new Map<string, Attached>();
  readonly wires = new Map<Side, readonly Contact[]>();
  readonly spares: PeripheralSpec[] = [{ type: "modem" }, { type: "speaker" }];
  readonly peripheral: Peripheral;
  readonly queue: TurtleQueue | undefined;
  readonly state: AddonState = stateOf(this);
  readonly disk: Mount;
  readonly quotas: Quotas | undefined;
  readonly modems: Carrier["modems"];
  /** What the site's plugins keep for it. */
  readonly equipment: (Equipment & Pick<SitePlugin, "name">)[] = [];
  /** Present while anybody is watching it. */
  sender: ScreenSender | undefined;
  fileRequests: FileRequests | undefined;
  /** How it boots from now on. */
  boot: BootSpec | undefined;
  /** Where the player has taken a pocket computer. */
  carriedTo: Position | undefined;
  private readonly upgrades = new Map<Hand, Attached>();
  private readonly fixtures = new Map<string, Peripheral>();
  private readonly whereabouts: Position;
  private isAnnounced = true;

  /** @param body Without one it has no neighbours, and its modems work as if it were at the description's position. */
  constructor(
    readonly site: Site,
    readonly computer: Computer,
    readonly body: Turtle | Occupant | undefined,
    readonly spec: ComputerSpec,
    { quotas, modems }: AddOptions,
  ) {
    this.whereabouts = spec.position ?? ORIGIN;
    this.disk = computer.fileSystem.at("").mount;
    this.boot = spec.boot;
    this.quotas = quotas;
    this.modems = modems;
    this.queue = body && "state" in body ? new TurtleQueue(body, computer) : undefined;
    this.peripheral = peripheralOf([this.turtle ? "turtle" : "computer"], this, computerApi);
    this.turtle?.watch(() => this.refreshUpgrades());
    computer.addons.push(this);
    computer.on("redstone", (side) => {
      for (const contact of this.contactsOf(side)) contact.wired.refreshRedstone(contact.side);
    });
    computer.on("advice", (bytes) => site.emit("advice", { computer: computer.id, message: printable(bytes) }));
    computer.on("fault", (error) => site.emit("fault", { computer: computer.id, error }));
    computer.on("stop", (stop) => {
      if (stop.reason === "crash") site.emit("failed", { computer: computer.id, message: stop.message ?? "" });
      site.emit("stop", { computer: computer.id, ...stop });
    });
    const announce = (): void => this.announce();
    for (const change of ["start", "stop", "label", "peripheral"] as const) computer.on(change, announce);
  }

  get info(): StationInfo {
    const { id, networkId, kind, colour, label = "", isOn: on } = this.computer;
    const devices = this.reachable.map(({ name, cable, peripheral }) => ({ name, cable, type: peripheral.types[0] }));
    return { id, networkId, kind, colour, on, devices, label: toUnicode(label) };
  }

  get owner(): Owner {
    return this.quotas?.owner ?? this.site.scheduler.defaultOwner;
  }

  get redstone(): Redstone {
    return this.computer.redstone;
  }

  get turtle(): Turtle | undefined {
    return this.queue?.turtle;
  }

  get position(): Position {
    return this.body?.position ?? this.carriedTo ?? this.whereabouts;
  }

  get inventory(): Inventory | undefined {
    return this.body?.inventory;
  }

  get monitors(): { readonly name: string; readonly monitor: Monitor }[] {
    return this.reachable.flatMap(({ name, peripheral: { model } }) =>
      model instanceof Monitor ? [{ name, monitor: model }] : [],
    );
  }

  /** The peripherals that it can call, directly or along a cable, whether or not it is on. */
  get reachable(): { readonly name: string; readonly peripheral: Peripheral; readonly cable?: string }[] {
    return this.computer.peripherals.entries().flatMap(([name, peripheral]) => {
      const cable = peripheral.model instanceof WiredModem ? peripheral.model.cable : undefined;
      if (!cable) return [{ name, peripheral }];
      const remotes = [...cable.peripherals].map(([name, peripheral]) => ({ name, peripheral, cable: cable.name }));
      return [{ name, peripheral }, ...remotes];
    });
  }

  /** Sends a `computer` event. A script can change its label in a tight loop, so one covers a step's changes. */
  announce(): void {
    if (!this.isAnnounced) return;
    this.isAnnounced = false;
    queueMicrotask(() => {
      this.isAnnounced = true;
      if (this.site.find(this.computer.id) === this) this.site.emit("computer", { info: this.info });
    });
  }

  start(): Record<string, HostValue> {
    const { computer, queue, site, position } = this;
    const globals = startBooting(this);
    if (queue) globals.turtle = turtleApi.bind(queue);
    if (computer.kind === "pocket") globals.pocket = pocketApi.bind(this);
    if (computer.kind === "command") {
      globals.commands = commandsApi.bind({
        computer,
        position,
        user: this.modems?.user,
        handler: site.commands,
        world: site.world,
      });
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

  /** @param earlier See `AddOptions`. */
  attach(name: string, spec: PeripheralSpec, earlier?: PeripheralSpec): void {
    if (!PERIPHERAL_NAME.test(name)) throw new UsageError("A peripheral needs a side, or a name such as monitor_0.");
    if (this.attached.has(name)) throw new UsageError(`There is already a peripheral on ${name}.`);
    // A server counts them when they are asked for, and one that it has granted stays when the limit is lowered.
    if (!this.quotas && this.attached.size >= this.site.settings.attachedPeripherals) {
      throw new UsageError(overLimit("Too many peripherals", "attachedPeripherals"));
    }
    this.attached.set(name, this.build(name, spec, earlier));
    this.refreshPeripheral(name);
  }

  /** Attaches a peripheral of the host's own, or takes it away. It hides whatever else has its name. */
  fix(name: string, peripheral: Peripheral | undefined): void {
    if (peripheral) this.fixtures.set(name, peripheral);
    else this.fixtures.delete(name);
    this.refreshPeripheral(name);
  }

  /** Removes a peripheral, and destroys what it holds. Answers whether there was one. */
  detach(name: string): boolean {
    const attached = this.attached.get(name);
    if (!attached) return false;
    this.attached.delete(name);
    this.refreshPeripheral(name);
    attached.peripheral.device?.close();
    const { shelf } = deviceOf(attached.spec.type);
    if (shelf !== undefined) this.site.shelves.open(shelf).put(this.keyOf(name), undefined);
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

  refreshRedstone(side: Side): void {
    const direction = this.directionOf(side);
    const contacts = this.contactsOf(side);
    this.redstone.receive(
      side,
      contacts.length === 0 ? contacts : contacts.filter((contact) => this.heeds(contact)),
      direction && inputFrom(this.site.world, this.position, direction),
    );
  }

  /** Switches the computer off and silences its devices. What they hold stays stored. */
  close(): void {
    this.sender?.close();
    this.fileRequests?.close();
    this.computer.shutdown();
    for (const { peripheral } of [...this.attached.values(), ...this.upgrades.values()]) peripheral.device?.close();
    for (const equipment of this.equipment.splice(0)) equipment.close?.();
  }

  private build(name: string, spec: PeripheralSpec, earlier?: PeripheralSpec): Attached {
    return {
      spec,
      peripheral: buildPeripheral(spec, { site: this.site, carrier: this, key: this.keyOf(name), earlier }),
    };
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
      else this.upgrades.set(hand, this.build(hand, { type }));
      this.refreshPeripheral(hand);
      if (previous) previous.peripheral.device?.close();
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
    const direction = this.directionOf(side);
    return direction && this.site.blockDevices.peripheralFor(this, direction);
  }

  /** The sides of other computers that touch this one, or are wired to it. */
  private contactsOf(side: Side): readonly Contact[] {
    const contacts = this.wires.get(side) ?? NO_CONTACTS;
    const direction = this.directionOf(side);
    const station = direction && this.site.stationAt(step(this.position, direction));
    const facingBack = station?.sideToward(opposite(direction as Direction));
    return station && facingBack ? [...contacts, { wired: station, side: facingBack }] : contacts;
  }

  private sideToward(direction: Direction): Side | undefined {
    return SIDES.find((side) => this.directionOf(side) === direction);
  }

  private heeds({ wired }: Contact): boolean {
    return !(wired instanceof Station) || this.site.world.mayAffect(wired.position, this.position);
  }

  private directionOf(side: Side): Direction | undefined {
    const { body, site } = this;
    if (!body || site.world.occupantAt(body.position) !== body) return undefined;
    return directionOf(side, body.facing, this.turtle !== undefined);
  }
}
