/** The requests with which a user looks at a computer's world, and acts in it. Clients import only the types. */
import { z } from "zod";
import { FIELDS } from "../../apis/devices/fields.js";
import { type PlayerResults, TOP_SPEED } from "../site/player/messages.js";
import { DIRECTIONS } from "../world/position.js";

const { whole, position, name, thing } = FIELDS;

const computer = z.int().min(0);
const target = { computer, at: position.optional(), peripheral: name.optional() };
const slot = whole(1).optional();

export const PLAYER_REQUESTS = {
  inspect: z.object(target),
  give: z.object({ ...target, name: thing, count: whole(1), slot }),
  take: z.object({ ...target, name: thing.optional(), count: whole(1).optional(), slot }),
  setFuel: z.object({ ...target, fuel: whole() }),
  setDisk: z.object({ ...target, disk: whole().optional() }),
  placeBlock: z.object({ computer, at: position, block: z.string().max(1024), face: z.enum(DIRECTIONS).optional() }),
  breakBlock: z.object({ computer, at: position }),
  useBlock: z.object({ computer, at: position, item: thing.optional() }),
  carry: z.object({ computer, to: position }),
  setSpeed: z.object({ computer, speed: z.number().min(0).max(TOP_SPEED) }),
  viewChunk: z.object({ computer, at: position }),
  viewChanges: z.object({
    computer,
    around: position.optional(),
    since: z.tuple([z.number(), z.int()]).readonly().optional(),
  }),
};

export type PlayerRequests = { [Type in keyof typeof PLAYER_REQUESTS]: z.infer<(typeof PLAYER_REQUESTS)[Type]> };

export type SettledPlayerResults = { [Type in keyof PlayerResults]: Awaited<PlayerResults[Type]> };
