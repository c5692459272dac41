/** CC:Tweaked's blocks, as far as the world goes. The site gives them their peripherals. */
import { AIR, type Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { Catalog } from "../catalog.js";
import { type ItemStack, type Rules, stackOf } from "../items.js";
import { DIRECTIONS, type Direction, opposite, type Position, step } from "../position.js";
import { type Behaviour, facingOf, heldBy, isSturdy, type Placing } from "./behaviour.js";

export const CABLE = "computercraft:cable";
export const FULL_MODEM = "computercraft:wired_modem_full";
const SMALL_MODEM = "computercraft:wired_modem";

/** One that a project or a command has set as a block becomes a computer on the next tick. */
const computer: Behaviour = {
  isComputer: true,
  use: (world, position) => world.computers.turnOn(position),
  update(world, position) {
    if (!world.occupantAt(position)) world.ticks.schedule(position, 1);
  },
  tick(world, position, block) {
    const user = world.placedBy(position);
    world.setBlock(position, AIR);
    if (world.computers.place(position, block, stackOf(block.name), { user }))
      world.litter.drop(position, stackOf(block.name));
  },
};

/** The side of a cable's block that has a modem. */
export const modemSideOf = ({ name, state }: Block): Direction | undefined =>
  name === CABLE && state.modem !== "none" ? (String(state.modem).split("_")[0] as Direction) : undefined;

/** Whether a block joins the network of its neighbours. */
const carriesNetwork = (block: Block | undefined): boolean =>
  block?.name === FULL_MODEM || (block?.name === CABLE && block.state.cable === true);

/** Whoever is on a network hears its messages, so the cables of two users join only if both agree. */
export const areWired = (world: BlockWorld, one: Position, other: Position): boolean =>
  carriesNetwork(world.changedAt(other)) &&
  carriesNetwork(world.changedAt(one)) &&
  world.mayAffect(one, other) &&
  world.mayAffect(other, one);

/** Whether it is a wired modem that puts what it touches on its network. */
export const sharesPeripherals = ({ name, state }: Block): boolean =>
  name === FULL_MODEM ? state.peripheral === true : name === CABLE && String(state.modem).endsWith("peripheral");

/** A small modem needs a whole face, so a chest or a turtle needs a full one. */
function withModem(block: Block, { world, position, face }: Placing): Block[] {
  const isHeld = isSturdy(world.get(step(position, opposite(face))), face);
  return isHeld && !modemSideOf(block) ? [block.with({ modem: `${opposite(face)}_off` })] : [];
}

const MODEM_MOUNT = heldBy((block) => modemSideOf(block) ?? "down", isSturdy);

const cable: Behaviour = {
  choices: (block, placing) =>
    placing.stack.name === SMALL_MODEM ? withModem(block.with({ cable: false }), placing) : [block],
  joinsClicked: true,
  join(present, placing) {
    if (placing.stack.name === SMALL_MODEM) return withModem(present, placing)[0];
    return present.state.cable ? undefined : present.with({ cable: true });
  },
  support: {
    side: MODEM_MOUNT.side,
    holds: (world, position, block) => !modemSideOf(block) || MODEM_MOUNT.holds(world, position, block),
    fall(world, position, block) {
      if (!block.state.cable) world.destroy(position);
      else if (world.set(position, block.with({ modem: "none" }))) world.litter.drop(position, stackOf(SMALL_MODEM));
    },
  },
  split: (block) =>
    block.state.cable && modemSideOf(block) ? { taken: stackOf(CABLE), left: block.with({ cable: false }) } : undefined,
  update(world, position, block) {
    const isJoined = (side: Direction): boolean =>
      (carriesNetwork(block) && side === modemSideOf(block)) || areWired(world, position, step(position, side));
    world.set(position, block.with(Object.fromEntries(DIRECTIONS.map((side) => [side, isJoined(side)]))));
  },
  use(world, position, block) {
    const side = modemSideOf(block);
    if (side) world.set(position, block.with({ modem: `${side}_off${sharesPeripherals(block) ? "" : "_peripheral"}` }));
  },
  pack: (_world, _position, block) => [
    ...(block.state.cable ? [stackOf(CABLE)] : []),
    ...(modemSideOf(block) ? [stackOf(SMALL_MODEM)] : []),
  ],
};

const fullModem: Behaviour = {
  use: (world, position, block) => void world.set(position, block.with({ peripheral: !block.state.peripheral })),
};

export const PRINTER_SLOTS = { ink: 0, paper: [1, 2, 3, 4, 5, 6], pages: [7, 8, 9, 10, 11, 12] };

const MEDIA = /:(music_disc_|(treasure_)?disk$|(pocket_)?computer_|turtle_(normal|advanced))/;

const drive: Behaviour = {
  slots: { limit: 1 },
  itemsMoved(world, position, block) {
    const [item] = world.containers.stacksAt(position);
    world.set(position, block.with({ state: !item ? "empty" : MEDIA.test(item.name) ? "full" : "invalid" }));
  },
};

const printer: Behaviour = {
  itemsMoved(world, position, block) {
    const hasAny = (slots: readonly number[]) => slots.some((slot) => world.containers.slotsAt(position)[slot]);
    world.set(position, block.with({ top: hasAny(PRINTER_SLOTS.paper), bottom: hasAny(PRINTER_SLOTS.pages) }));
  },
  slots: {
    accepts: ({ name }: ItemStack, slot: number, catalog: Catalog) =>
      slot === PRINTER_SLOTS.ink
        ? catalog.fits("#forge:dyes", name)
        : PRINTER_SLOTS.paper.includes(slot) && catalog.fits("paper|computercraft:printed_page", name),
    facing: (face) =>
      face === "up" ? PRINTER_SLOTS.paper : face === "down" ? PRINTER_SLOTS.pages : [PRINTER_SLOTS.ink],
  },
};

export const DEVICES: Rules<Behaviour> = [
  [/^computercraft:(computer|turtle)_/, computer],
  [/^computercraft:cable$/, cable],
  [/^computercraft:wired_modem_full$/, fullModem],
  [/^computercraft:wireless_modem/, { support: heldBy(facingOf, isSturdy) }],
  [/^computercraft:disk_drive$/, drive],
  [/^computercraft:printer$/, printer],
];
