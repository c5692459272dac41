/** The fields of the player's commands. It loads zod, so whatever need not check them imports only the types. */
import { z } from "zod";
import { FIELDS } from "../../../apis/devices/fields.js";
import { DIRECTIONS } from "../../world/position.js";
import { TOP_SPEED } from "./messages.js";

const { whole, position, name, thing } = FIELDS;

const computer = z.int().min(0);
const target = { computer, at: position.optional(), peripheral: name.optional() };
const slot = whole(1).optional();

/** Slots count from 1. Names may leave out `minecraft:`. */
export const PLAYER_REQUESTS = {
  inspect: z.object(target),
  give: z.object({ ...target, name: thing, count: whole(1), slot }),
  /** What is taken is gone. By default it is everything. */
  take: z.object({ ...target, name: thing.optional(), count: whole(1).optional(), slot }),
  setFuel: z.object({ ...target, fuel: whole() }),
  /** Puts the floppy with an id into a drive, or without one empties it. */
  setDisk: z.object({ ...target, disk: whole().optional() }),
  /** The block may have a state, as in `furnace[facing=east]`. `face` is the neighbour's that it is put against. */
  placeBlock: z.object({ computer, at: position, block: z.string().max(1024), face: z.enum(DIRECTIONS).optional() }),
  breakBlock: z.object({ computer, at: position }),
  /** A right click: flips a lever, presses a button, opens a door. With an item, it uses that. */
  useBlock: z.object({ computer, at: position, item: thing.optional() }),
  /** Takes a pocket computer somewhere else. */
  carry: z.object({ computer, to: position }),
  /** How many times as fast as real time the site runs. At 0 it is paused. */
  setSpeed: z.object({ computer, speed: z.number().min(0).max(TOP_SPEED) }),
  /** The cube whose lowest corner is `at`. */
  viewChunk: z.object({ computer, at: position }),
  /** `since` is the `cursor` of the last answer. Only the entities near `around` are sent. */
  viewChanges: z.object({
    computer,
    around: position.optional(),
    since: z.tuple([z.number(), z.int()]).readonly().optional(),
  }),
};

export type PlayerRequests = { [Type in keyof typeof PLAYER_REQUESTS]: z.infer<(typeof PLAYER_REQUESTS)[Type]> };
