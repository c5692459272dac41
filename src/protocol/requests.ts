/** What a client may send, as the schemas that the server checks it against. Clients import only the types. */

import { z } from "zod";
import { FIELDS } from "../../apis/devices/fields.js";
import { DEVICES } from "../../apis/devices/index.js";
import { PLAYER_REQUESTS } from "../site/player/requests.js";
import { ADMIN_REQUESTS } from "./admin.js";
import { LADDER_REQUESTS } from "./ladder.js";
import { FACING, POSITION, WORLD_REQUESTS } from "./worlds.js";

const computer = z.int().min(0);
const channel = z.int().min(0).max(65_535);
const cell = z.int().min(0).max(65_535);
const word = z.string().max(128);
const bytes = z.instanceof(Uint8Array) as z.ZodType<Uint8Array>;
const byteString = z.string().regex(/^[^\u0100-\uffff]*$/, "must be bytes, one to a character");
const path = byteString.max(32_768);
const key = z.int().min(0).max(1023);
const nothing = z.object({});

const input = z.discriminatedUnion("type", [
  z.object({ type: z.literal("key"), key, repeat: z.boolean().optional() }),
  z.object({ type: z.literal("key_up"), key }),
  z.object({ type: z.literal("char"), text: z.string().max(64) }),
  z.object({ type: z.literal("paste"), text: z.string() }),
  z.object({
    type: z.enum(["mouse_click", "mouse_up", "mouse_drag"]),
    button: z.int().min(1).max(3),
    x: cell,
    y: cell,
  }),
  z.object({ type: z.literal("mouse_scroll"), direction: z.literal([-1, 1]), x: cell, y: cell }),
  z.object({ type: z.literal("terminate"), sparesShell: z.boolean().optional() }),
]);

const [firstDevice, ...otherDevices] = DEVICES.flatMap(({ type, remote }) =>
  remote ? [z.object({ type: z.literal(type), ...remote.fields?.(FIELDS) })] : [],
);

/** Its other fields are those that its type declares. */
const device: z.ZodType<{ type: string; [field: string]: unknown }> = z.discriminatedUnion("type", [
  firstDevice,
  ...otherDevices,
]);

/** The first message of every session. It has a token, or an invite and the name to take. */
export const HELLO = z.object({
  type: z.literal("hello"),
  version: z.int(),
  token: word.optional(),
  invite: word.optional(),
  name: word.optional(),
});

export const REQUESTS = {
  ping: nothing,
  ...ADMIN_REQUESTS,
  ...LADDER_REQUESTS,
  ...PLAYER_REQUESTS,
  ...WORLD_REQUESTS,

  create: z.object({
    kind: z.enum(["computer", "turtle", "pocket"]).optional(),
    colour: z.boolean().optional(),
    label: z.string().max(1024).optional(),
    network: word.optional(),
    world: word.optional(),
    position: POSITION.optional(),
    facing: FACING.optional(),
  }),
  destroy: z.object({ computer }),
  power: z.object({ computer, action: z.enum(["on", "off", "reboot"]) }),
  label: z.object({ computer, label: z.string().max(1024) }),
  network: z.object({ computer, network: word }),
  share: z.object({ computer, user: word, access: z.enum(["view", "control", "none"]) }),
  attach: z.object({ computer, device }),
  detach: z.object({ computer, name: word }),

  watch: z.object({ computer }),
  unwatch: z.object({ computer }),
  input: z.object({ computer, input }),
  touch: z.object({ computer, monitor: word, x: cell, y: cell }),
  run: z.object({ computer, path }),
  transfer: z.object({ computer, files: z.array(z.object({ name: path, bytes })).max(256) }),

  listFiles: z.object({ computer, path }),
  statFile: z.object({ computer, path }),
  readFile: z.object({ computer, path, offset: z.int().min(0).optional() }),
  writeFile: z.object({ computer, path, bytes, append: z.boolean().optional() }),
  makeDirectory: z.object({ computer, path }),
  deleteFile: z.object({ computer, path }),
  moveFile: z.object({ computer, path, to: path, replace: z.boolean().optional() }),
  copyFile: z.object({ computer, path, to: path }),

  claim: z.object({ key: word.min(8), network: word.optional(), id: computer.optional() }),
  open: z.object({ channel }),
  close: z.object({ channel }),
  transmit: z.object({ channel, replyChannel: channel, payload: bytes, copyChannel: channel.optional() }),

  invite: z.object({
    uses: z.int().min(1).max(10_000).optional(),
    hours: z.number().positive().max(8760).optional(),
    groups: z.array(word).max(16).optional(),
  }),
  overview: nothing,
  drain: nothing,
  stop: z.object({ computer }),
};
