/** The shapes of the messages. Neither a relay nor a member trusts the other to keep to them. */
import { z } from "zod";
import { CODE, type Datastore, LONGEST_NAME, RouterError } from "./wire.js";

const name = z.string().max(LONGEST_NAME);
const unique = name.min(1);
const data = z.unknown().optional();
const pair = { key: z.string(), value: z.string().nullish() };

// A record would lose the key `__proto__`.
const datastore = z.custom<Datastore>(
  (value) =>
    value instanceof Object && !Array.isArray(value) && Object.values(value).every((item) => typeof item === "string"),
  "must map strings to strings",
);

const client = z.object({ unique, name, game: name, ip: name, datastore });

export const HELLO = z.object({
  unique: unique.optional(),
  name: name.optional(),
  game: name.optional(),
  datastore: datastore.optional(),
});

export const FROM_MEMBER = {
  op: z.object({ op: name, data, at: z.array(z.string()).optional(), omit: z.array(z.string()).optional() }),
  store: z.object(pair),
};

export const ENDING = z.object({ code: z.int(), reason: z.string().max(1024) });

export const FROM_RELAY: ReadonlyMap<string, z.ZodType> = new Map<string, z.ZodType>([
  ["roster", z.object({ unique, clients: z.array(client) })],
  ["join", client],
  ["leave", z.object({ unique })],
  ["op", z.object({ from: unique, op: name, data })],
  ["store", z.object({ unique, ...pair })],
]);

export function parse<Value>(schema: z.ZodType<Value>, what: string, value: unknown): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new RouterError(CODE.malformed, `Malformed ${[what, ...path].join(".")}: ${message}`);
}
