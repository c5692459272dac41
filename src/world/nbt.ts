/** The data that an item carries, and the hash of it that programs see. */
import { md5 } from "@noble/hashes/legacy.js";
import { encodeUtf8, fromLatin1, toHex } from "../base/bytes.js";
import type { ItemStack, Nbt, NbtValue } from "./items.js";

enum Tag {
  Byte = 1,
  Int = 3,
  Double = 6,
  String = 8,
  List = 9,
  Compound = 10,
}

function tagOf(value: NbtValue): Tag {
  if (typeof value === "boolean") return Tag.Byte;
  if (typeof value === "number") return (value | 0) === value ? Tag.Int : Tag.Double;
  if (typeof value === "string") return Tag.String;
  return Array.isArray(value) ? Tag.List : Tag.Compound;
}

const byte = String.fromCharCode;
const short = (value: number): string => byte((value >> 8) & 255, value & 255);
const int = (value: number): string => short(value >> 16) + short(value);
const named = (name: string, value: NbtValue): string => byte(tagOf(value)) + payloadOf(name) + payloadOf(value);

/** In the game's binary form with sorted keys, as CC:Tweaked hashes it. */
function payloadOf(value: NbtValue): string {
  if (typeof value === "boolean") return byte(Number(value));
  if (typeof value === "string") return short(encodeUtf8(value).length) + encodeUtf8(value);
  if (typeof value === "number") {
    return tagOf(value) === Tag.Int ? int(value) : byte(...new Uint8Array(Float64Array.of(value).buffer).reverse());
  }
  if (Array.isArray(value)) {
    return byte(value.length > 0 ? tagOf(value[0]) : 0) + int(value.length) + value.map(payloadOf).join("");
  }
  const keys = Object.keys(value).sort();
  return keys.map((key) => named(key, (value as Nbt)[key])).join("") + byte(0);
}

const digestOf = (nbt: Nbt): string => toHex(md5(fromLatin1(named("", nbt))));

/** A full shulker box has kilobytes of data, which never change, so each is hashed once. */
const digests = new WeakMap<Nbt, string>();

function cachedDigestOf(nbt: Nbt): string {
  const digest = digests.get(nbt) ?? digestOf(nbt);
  digests.set(nbt, digest);
  return digest;
}

/** Nothing for an item without data. One that can wear out always has some. */
export function hashOf({ damage, label, nbt }: ItemStack, wearsOut: boolean): string | undefined {
  if (!wearsOut && !damage && label === undefined) return nbt && cachedDigestOf(nbt);
  return digestOf({
    ...((wearsOut || damage) && { Damage: damage ?? 0 }),
    ...nbt,
    ...(label !== undefined && { display: { ...(nbt?.display as Nbt), Name: JSON.stringify({ text: label }) } }),
  });
}

/** Whether two stacks may share a slot. */
export const isSameItem = (one: ItemStack, other: ItemStack): boolean =>
  one.name === other.name &&
  (one.damage ?? 0) === (other.damage ?? 0) &&
  one.label === other.label &&
  (one.nbt === other.nbt || (!!one.nbt && !!other.nbt && cachedDigestOf(one.nbt) === cachedDigestOf(other.nbt)));
