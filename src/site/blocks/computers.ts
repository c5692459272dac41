/** Computers as blocks and items: placing one, digging it up, and its redstone. */
import { overLimit } from "../../base/settings/index.js";
import type { Mount } from "../../computer/fs/index.js";
import { SIDES } from "../../computer/index.js";
import { fromUnicode, toUnicode } from "../../computer/terminal/index.js";
import { type Doer, NOT_HERE, type Refusal } from "../../world/actor.js";
import type { Block } from "../../world/block.js";
import { type ItemStack, type Nbt, stackOf } from "../../world/items.js";
import type { ComputerHost, Occupant } from "../../world/occupant.js";
import type { Direction, Facing, Position } from "../../world/position.js";
import type { Shelf } from "../../world/shelves.js";
import { isNearMachine, placesNear } from "../../world/signals.js";
import { HANDS, isUpgrade, Turtle, type TurtleState, UPGRADE_KEYS } from "../../world/turtle.js";
import { fuelLimitOf } from "../bodies.js";
import type { Site } from "../site.js";
import { type ComputerSpec, isSame } from "../spec.js";
import { directionOf, type Station } from "../station.js";

/** What has become of a computer that has been placed or dug. */
interface Whereabouts {
  readonly block: string;
  /** Nothing while it is an item. */
  readonly place?: { readonly position: Position; readonly facing: Facing };
  /** It was made of an item, so no description brings it back. */
  readonly isBuilt?: boolean;
  readonly isOn?: boolean;
}

function specOf({ block, place }: Whereabouts): ComputerSpec {
  const colour = !block.endsWith("_normal");
  // A turtle stores its own place.
  if (block.includes(":turtle_")) return { kind: "turtle", colour, position: undefined, facing: undefined };
  return { kind: block.endsWith("_command") ? "command" : "computer", colour, ...place };
}

/** Whoever keeps the list of computers. */
export interface ComputerRegistry {
  /** An id for a new computer, or why the actor may not have one. */
  takeId(actor: Doer, spec: ComputerSpec): number | string;
  add(spec: ComputerSpec, actor: Doer): Station;
}

export class BlockComputers implements ComputerHost {
  /** A site that shares its store leaves the list to its host, which replaces this. */
  registry: ComputerRegistry = {
    takeId: () => (this.ownsList ? this.site.store.computers.nextId() : NOT_HERE.block),
    add: (spec) => this.site.add(spec, { earlier: spec }),
  };
  private readonly records: Shelf<Whereabouts>;

  constructor(private readonly site: Site) {
    this.records = site.shelves.open("whereabouts");
  }

  /** A description, with what has happened to its computer since. A position that has been edited wins. */
  locate(id: number, spec: ComputerSpec, earlier: ComputerSpec | undefined): ComputerSpec {
    const record = this.records.get(String(id));
    if (!record) return spec;
    if (!spec.position || isSame(spec.position, earlier?.position)) return { ...spec, ...specOf(record) };
    this.records.put(String(id), undefined);
    return spec;
  }

  /** Whether it is an item. A computer that is described stays in its site meanwhile, switched off. */
  isCarried(id: number): boolean {
    const record = this.records.get(String(id));
    return record !== undefined && !record.place;
  }

  /**
   * An item has its own id only if that computer was dug here, and has not been placed again. For a user whom its
   * owner does not trust, it is a blank one.
   */
  idOf({ nbt }: ItemStack, user: string | undefined): number | undefined {
    const id = nbt?.ComputerId;
    if (typeof id !== "number" || !this.isCarried(id)) return undefined;
    const station = this.site.find(id);
    return (station ? this.site.world.trusts(station.modems?.user, user) : this.ownsList) ? id : undefined;
  }

  /** Whether a site that starts should switch it on. */
  startsOn(id: number): boolean {
    const record = this.records.get(String(id));
    return !record || record.isOn === true;
  }

  /** The files of one that is an item, for a drive. */
  diskOf(id: number): Mount {
    const { settings, store } = this.site;
    const space = { capacity: settings.diskSpace, minimumFileSize: settings.minimumFileSize };
    return this.site.find(id)?.disk ?? store.disks.mount("computer", id, space);
  }

  /** Adds the computers that were built in an earlier run. */
  restore(): void {
    const built = [...this.records.contents].filter(([id, { isBuilt }]) => isBuilt && !this.site.find(Number(id)));
    for (const [id, record] of built.sort((a, b) => Number(a[0]) - Number(b[0]))) {
      const spec = { ...specOf(record), id: Number(id) };
      if (record.place) this.site.add(spec, { earlier: spec });
    }
  }

  /** Puts a new station's body into the world, and follows it from then on. */
  admit(station: Station): void {
    const { computer, body, turtle } = station;
    const { world } = this.site;
    if (!body) return;
    const notePower = (isOn: boolean): void => {
      const record = this.records.get(String(computer.id));
      if (record && record.isOn !== isOn) this.records.put(String(computer.id), { ...record, isOn });
    };
    if (turtle) turtle.user = station.modems?.user;
    computer.on("start", () => (this.isCarried(computer.id) ? computer.shutdown() : notePower(true)));
    computer.on("stop", ({ reason }) => reason !== "hibernate" && !this.site.isClosed && notePower(false));
    computer.on("redstone", () => this.publishOutputs(body));
    if (this.isCarried(computer.id)) {
      this.site.blockDevices.reloadDrives();
      return;
    }
    world.restoreOccupant(body.position, body);
    this.notice([body.position, ...placesNear(body.position)]);
    if (isNearMachine(world, body.position)) this.publishOutputs(body);
  }

  notice(positions: readonly Position[]): void {
    const { site } = this;
    site.blockDevices.refresh();
    if (positions.length === 0) return;
    for (const station of new Set(positions.map((position) => site.stationAt(position)))) station?.refresh();
  }

  isOn({ position }: Occupant): boolean {
    return this.site.stationAt(position)?.computer.isOn ?? false;
  }

  turnOn(position: Position): void {
    this.site.stationAt(position)?.computer.turnOn();
  }

  isEmitting(occupant: Occupant): boolean {
    const output = this.site.stationOf(occupant)?.redstone.output;
    return output !== undefined && SIDES.some((side) => output[side] > 0);
  }

  signalOf(occupant: Occupant, toward: Direction): number {
    const station = this.site.stationOf(occupant);
    const side = SIDES.find((each) => directionOf(each, occupant.facing, occupant instanceof Turtle) === toward);
    return station && side ? station.redstone.output[side] : 0;
  }

  isListening(): boolean {
    const { world, stations, blockDevices } = this.site;
    const places = stations.flatMap(({ computer, body }) => (computer.isOn && body ? [body.position] : []));
    return [...places, ...blockDevices.drivesInUse()].some(
      (position) => world.ticks.isScheduled(position) || isNearMachine(world, position),
    );
  }

  place(position: Position, block: Block, stack: ItemStack, actor: Doer): Refusal {
    const { site, records } = this;
    const { nbt = {}, label } = stack;
    const place = { position, facing: block.state.facing as Facing };
    const id = this.idOf(stack, actor.user) ?? this.registry.takeId(actor, specOf({ block: block.name, place }));
    if (typeof id === "string") return id;
    const key = String(id);
    const carried = site.find(id);
    const built = [...records.contents.values()].filter(({ isBuilt, place }) => isBuilt && place);
    if (!carried && built.length >= site.settings.placedComputers) {
      return overLimit("Too many computers have been placed", "placedComputers");
    }
    const record = { block: block.name, place, isBuilt: !carried && this.ownsList };
    const spec = { ...carried?.spec, ...specOf(record), id };
    const state = spec.kind === "turtle" ? turtleStateOf(nbt, place, fuelLimitOf(site, spec), actor) : undefined;
    const isSameBody = carried?.body?.block === block.name;
    if (carried && !isSameBody) site.remove(carried);
    records.put(key, record);
    if (state && !isSameBody) site.turtles.put(key, state);
    const station = isSameBody ? carried : this.registry.add(spec, actor);
    const body = station.body as Occupant;
    if (isSameBody && station.turtle) station.turtle.putDown(state as TurtleState);
    else if (isSameBody) Object.assign(body, place);
    site.world.settle();
    site.world.occupy(position, body);
    station.computer.setLabel(label && fromUnicode(label));
    return undefined;
  }

  take(occupant: Occupant): ItemStack[] {
    const { site, records } = this;
    const station = site.stationOf(occupant) as Station;
    const { computer, turtle } = station;
    const key = String(computer.id);
    const isBuilt = records.get(key)?.isBuilt;
    const label = computer.label && toUnicode(computer.label);
    const nbt = { ComputerId: computer.id, ...(turtle && nbtOf(turtle.state)) };
    const stacks = turtle?.inventory.stacks ?? [];
    for (const slot of turtle?.inventory.slotsFrom(0) ?? []) turtle?.inventory.set(slot, undefined);
    computer.shutdown();
    site.world.settle();
    records.put(key, { block: occupant.block, isBuilt });
    if (isBuilt) {
      site.remove(station);
      site.turtles.put(key, undefined);
    } else site.world.occupy(occupant.position, undefined);
    station.refresh();
    return [{ ...stackOf(occupant.block), ...(label && { label }), nbt }, ...stacks];
  }

  /** For a computer that has been destroyed. Its item, if it is one, becomes that of a new computer. */
  forget(id: number): void {
    if (!this.records.get(String(id))) return;
    this.records.put(String(id), undefined);
    this.site.blockDevices.reloadDrives();
  }

  private get ownsList(): boolean {
    return this.site.options.scope === undefined;
  }

  /** As in the game, the world sees a computer's outputs once a tick, however often a program changes them. */
  private publishOutputs({ position }: Occupant): void {
    const { world } = this.site;
    world.hasSignals = true;
    if (world.ticks.isScheduled(position) || !world.occupantAt(position)) return;
    if (!isNearMachine(world, position) && !placesNear(position).some((place) => world.occupantAt(place))) return;
    world.ticks.schedule(position, 1);
  }
}

const nbtOf = (state: TurtleState): Nbt => ({
  ...(state.fuel !== 0 && { Fuel: state.fuel }),
  ...Object.fromEntries(HANDS.flatMap((hand) => (state[hand] ? [[UPGRADE_KEYS[hand], state[hand]]] : []))),
});

/** A turtle that needs no fuel stands for a game in which none does, so its copies need none either. */
function turtleStateOf(nbt: Nbt, place: NonNullable<Whereabouts["place"]>, limit: number, actor: Doer): TurtleState {
  const isFree = nbt.Fuel === "unlimited" || (actor instanceof Turtle && actor.state.fuel === "unlimited");
  const fuel = isFree ? "unlimited" : Math.max(0, Math.min(limit, Math.floor(Number(nbt.Fuel)) || 0));
  const [left, right] = HANDS.map((hand) => stackOf(String(nbt[UPGRADE_KEYS[hand]]))).map((item) =>
    isUpgrade(item) ? item.name : null,
  );
  return { ...place, fuel, selected: 0, slots: [], left, right };
}
