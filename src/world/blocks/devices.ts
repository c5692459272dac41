/** CC:Tweaked's blocks, as far as the world goes. The site gives them their peripherals. */
import { AIR, type Block } from "../block.js";
import type { Catalog } from "../catalog.js";
import { type ItemStack, type Rules, stackOf } from "../items.js";
import { DIRECTIONS, type Direction, opposite, step } from "../position.js";
import { type Behaviour, facingOf, heldBy, isSturdy } from "./behaviour.js";

export const CABLE = "computercraft:cable";
export const FULL_MODEM = "computercraft:wired_modem_full";
const SMALL_MODEM = "computercraft:wired_modem";

/** One that a project or a command has set as a block becomes a computer on the next tick. */
const computer: Behaviour = {
  isComputer: true,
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
export const carriesNetwork = (block: Block | undefined): boolean =>
  block?.name === FULL_MODEM || (block?.name === CABLE && block.state.cable === true);

/** Whether it is a wired modem that puts what it touches on its network. */
export const sharesPeripherals = ({ name, state }: Block): boolean =>
  name === FULL_MODEM ? state.peripheral === true : name === CABLE && String(state.modem).endsWith("peripheral");

const cable: Behaviour = {
  choices: (block, { stack, face }) => [
    stack.name === SMALL_MODEM ? block.with({ cable: false, modem: `${opposite(face)}_off` }) : block,
  ],
  joinsClicked: true,
  join(present, { stack, face }) {
    if (stack.name === CABLE) return present.state.cable ? undefined : present.with({ cable: true });
    return modemSideOf(present) ? undefined : present.with({ modem: `${opposite(face)}_off` });
  },
  update(world, position, block) {
    const isJoined = (side: Direction): boolean =>
      carriesNetwork(block) && (side === modemSideOf(block) || carriesNetwork(world.changedAt(step(position, side))));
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

const printer: Behaviour = {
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
  [/^computercraft:disk_drive$/, { slots: { limit: 1 } }],
  [/^computercraft:printer$/, printer],
];
