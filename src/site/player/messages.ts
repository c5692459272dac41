/** The commands with which a person looks at the block world, and acts in it as its player. */

import type { ItemStack } from "../../world/items.js";
import type { Facing, Position } from "../../world/position.js";
import type { TurtleState } from "../../world/turtle.js";
import type { StationInfo } from "../messages.js";
import type { PlayerRequests } from "./requests.js";

/** The length of each side of the cubes in which the world is sent to a view. */
export const CHUNK_SIDE = 16;

export const TOP_SPEED = 64;

/** A block, a peripheral that the computer can call, or with neither the computer itself. */
export interface Target {
  readonly at?: Position;
  readonly peripheral?: string;
}

/** The computer says which world is meant, and its owner is the player. Only a server sets `isAdmin`. */
export type PlayerCommands = { [Type in keyof PlayerRequests]: PlayerRequests[Type] & { readonly isAdmin?: boolean } };

export interface PlayerResults {
  inspect: Inspection;
  /** How many fitted. */
  give: { readonly count: number };
  take: { readonly count: number };
  viewChunk: Promise<ChunkView>;
  viewChanges: WorldChanges;
}

/** Those that change nothing that a computer can tell. */
export const PLAYER_LOOKS = ["inspect", "setSpeed", "viewChunk", "viewChanges"] as const;

export interface BlockView {
  readonly name: string;
  readonly state: Readonly<Record<string, string | number | boolean>>;
  /** Whether it fills its cube. */
  readonly isFull: boolean;
}

export type StackView = Omit<ItemStack, "nbt">;

export interface TurtleView extends Readonly<Pick<TurtleState, "fuel" | "left" | "right">> {
  readonly fuelLimit: number;
  readonly selected: number;
}

/** What the player may not open shows only what a passer-by sees: no slots, drive or computer. */
export interface Inspection extends Omit<BlockView, "isFull"> {
  readonly at?: Position;
  readonly slots?: readonly (StackView | null)[];
  /** A sign's lines. */
  readonly text?: readonly string[];
  /** Present for a drive. */
  readonly drive?: { readonly disk?: number | string };
  readonly computer?: Pick<StationInfo, "id" | "label" | "on"> & { readonly turtle?: TurtleView };
  /** The items that lie there. */
  readonly litter?: readonly StackView[];
  /** Whether the player may make items and blocks from nothing. */
  readonly isCreative: boolean;
}

export interface ChunkView {
  readonly palette: readonly BlockView[];
  /** An index into the palette and how many cells have it, in turn. Cells go x fastest, then z, then y. */
  readonly runs: readonly number[];
}

/** Which journal, and how many of its entries have been read. */
export type Cursor = readonly [journal: number, entries: number];

export interface ComputerPlace extends Omit<StationInfo, "networkId" | "devices"> {
  readonly at: Position;
  readonly facing: Facing;
  /** Where a turtle has been since the cursor, in order. */
  readonly trail: readonly Position[];
}

export interface WorldChanges {
  readonly cursor: Cursor;
  /** The cursor was missing or too old, so every chunk must be asked for again, and the trails are whole. */
  readonly isReset: boolean;
  /** More changes are waiting. */
  readonly hasMore: boolean;
  readonly palette: readonly BlockView[];
  readonly blocks: readonly (readonly [at: Position, paletteIndex: number])[];
  readonly computers: readonly ComputerPlace[];
  /** Animals, monsters and dropped items. */
  readonly entities: readonly { readonly name: string; readonly at: Position; readonly isItem: boolean }[];
  /** Absent if the player cannot change it. */
  readonly speed?: number;
}
