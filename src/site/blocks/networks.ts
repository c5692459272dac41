/** Wired networks that are made of cables and modems in the world. */
import { Cable } from "../../../apis/devices/cable.js";
import { WiredModem, wiredModemPeripheral } from "../../../apis/devices/wired-modem.js";
import type { Peripheral } from "../../computer/index.js";
import type { Block } from "../../world/block.js";
import { areWired, CABLE, FULL_MODEM, modemSideOf, sharesPeripherals } from "../../world/blocks/devices.js";
import { Medium, type Packet } from "../../world/medium.js";
import { comparePositions, DIRECTIONS, type Direction, opposite, type Position, step } from "../../world/position.js";
import { PositionMap } from "../../world/position-map.js";
import type { Site } from "../site.js";
import type { Station } from "../station.js";

/** Cable beyond this many blocks is not followed. */
const LARGEST_NETWORK = 8192;

/** The modems that put what they touch on one network. */
type Network = readonly Position[];

interface Shared {
  readonly name: string;
  readonly position: Position;
  readonly peripheral: Peripheral;
}

/** What a modem calls the peripheral on each side. A name is kept for as long as the type stays the same. */
type Names = Partial<Record<Direction, string>>;

const isWiring = (block: Block | undefined): boolean => block?.name === CABLE || block?.name === FULL_MODEM;

const sidesOf = (modem: Block): readonly Direction[] =>
  modem.name === FULL_MODEM ? DIRECTIONS : DIRECTIONS.filter((side) => side === modemSideOf(modem));

/** One computer's use of one modem. Its cable is its own view of the network, which outlasts any rewiring. */
class Connection extends WiredModem {
  readonly peripheral = wiredModemPeripheral(this);

  /** @param side Where the computer is, from the modem. */
  constructor(
    private readonly networks: Networks,
    readonly station: Station,
    readonly position: Position,
    readonly side: Direction,
  ) {
    const cable = new Cable(position.join("_"), networks.medium);
    super(cable, undefined, { carrier: { position }, settings: station.site.settings });
  }

  override receive(packet: Packet): void {
    const { networks, position } = this;
    if (packet.origin && networks.at(packet.origin) === networks.at(position)) super.receive(packet);
  }
}

export class Networks {
  /** All share it, and each modem ignores what is not from its own network. */
  readonly medium = new Medium();
  private byPlace = new PositionMap<Network>();
  private readonly connections = new Map<string, Connection>();
  private isStale = false;

  constructor(private readonly site: Site) {
    const { world } = site;
    world.watch((position) => {
      if (this.byPlace.size === 0) return;
      const isRewired = this.byPlace.get(position) !== undefined || isWiring(world.changedAt(position));
      this.isStale ||= isRewired || DIRECTIONS.some((side) => this.byPlace.get(step(position, side)));
      if (isRewired) this.byPlace = new PositionMap();
    });
  }

  /** The wired modem that a computer touches in one direction. */
  modemFor(station: Station, direction: Direction): Peripheral | undefined {
    const [position, side] = [step(station.position, direction), opposite(direction)];
    if (!this.touches(position, side)) return undefined;
    const key = `${station.computer.id} ${position} ${side}`;
    let connection = this.connections.get(key);
    if (connection?.station !== station) {
      connection = new Connection(this, station, position, side);
      this.connections.set(key, connection);
      this.update(connection, this.sharedOn(this.at(position)));
    }
    return connection.peripheral;
  }

  /** Tells each computer of the peripherals that have come and gone. */
  refresh(isForced: boolean): void {
    if (!this.isStale && !isForced) return;
    this.isStale = false;
    const lists = new Map<Network, Shared[]>();
    for (const [key, connection] of this.connections) {
      const { station, position, side } = connection;
      if (this.touches(position, side) && this.site.stationAt(step(position, side)) === station) {
        const network = this.at(position);
        const shared = lists.get(network) ?? this.sharedOn(network);
        lists.set(network, shared);
        this.update(connection, shared);
      } else this.connections.delete(key);
    }
  }

  /** For when cables may join or part without any block having changed. */
  rewire(): void {
    this.byPlace = new PositionMap();
    this.refresh(true);
  }

  at(start: Position): Network {
    const { byPlace } = this;
    const { world } = this.site;
    const known = byPlace.get(start);
    if (known) return known;
    const network: Position[] = [];
    const found = [start];
    byPlace.set(start, network);
    for (const place of found) {
      if (sharesPeripherals(world.get(place))) network.push(place);
      for (const side of DIRECTIONS) {
        const next = step(place, side);
        if (found.length >= LARGEST_NETWORK || byPlace.get(next) || !areWired(world, place, next)) continue;
        byPlace.set(next, network);
        found.push(next);
      }
    }
    world.updates.count += found.length;
    return network.sort(comparePositions);
  }

  private touches(position: Position, side: Direction): boolean {
    const block = this.site.world.changedAt(position);
    return block !== undefined && isWiring(block) && sidesOf(block).includes(side);
  }

  private sharedOn(network: Network): Shared[] {
    const { world, blockDevices } = this.site;
    return network.flatMap((modem) =>
      sidesOf(world.get(modem)).flatMap((side) => {
        const position = step(modem, side);
        const peripheral = blockDevices.peripheralAt(position);
        return peripheral ? { name: this.nameOf(modem, side, peripheral.types[0]), position, peripheral } : [];
      }),
    );
  }

  private nameOf(modem: Position, side: Direction, type: string): string {
    const { world, shelves } = this.site;
    const names = world.dataAt<Names>(modem) ?? {};
    const known = names[side];
    if (known?.replace(/_\d+$/, "") === type) return known;
    const counts = shelves.open<number>("named");
    const number = counts.get(type) ?? 0;
    counts.put(type, number + 1);
    world.data.set(modem, { ...names, [side]: `${type}_${number}` });
    return `${type}_${number}`;
  }

  private update(connection: Connection, shared: readonly Shared[]): void {
    const { world, blockDevices } = this.site;
    const { cable, station, position, side } = connection;
    const allowed = shared.filter((each) => blockDevices.mayReach(station, each.position));
    const wanted = new Map(allowed.map(({ name, peripheral }) => [name, peripheral]));
    connection.localName = sharesPeripherals(world.get(position)) ? world.dataAt<Names>(position)?.[side] : undefined;
    for (const [name, peripheral] of cable.peripherals) if (wanted.get(name) !== peripheral) cable.remove(name);
    for (const [name, peripheral] of wanted) if (!cable.peripherals.has(name)) cable.add(name, peripheral);
  }
}
