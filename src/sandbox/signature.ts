/** A signed snapshot is a mark, an HMAC-SHA-256 of the snapshot under the game's key, and the snapshot. */
import { concatBytes, equalBytes, fromLatin1 } from "../base/bytes.js";
import { createHmac } from "../base/codecs.js";
import { SnapshotError } from "../lua/index.js";
import { toBytes } from "./to-lua.js";

export type Key = string | Uint8Array;

const MARK = fromLatin1("MOONSIGN");
const SNAPSHOT_AT = MARK.length + 32;

function macOf(snapshot: Uint8Array, key: Key): Uint8Array {
  if (!(key.length > 0)) throw new TypeError("A key must be a string or a Uint8Array, and not an empty one.");
  return createHmac(fromLatin1(toBytes(key)))
    .update(MARK)
    .update(snapshot)
    .digest();
}

export const sign = (snapshot: Uint8Array, key: Key | undefined): Uint8Array =>
  key === undefined ? snapshot : concatBytes([MARK, macOf(snapshot, key), snapshot]);

/** The snapshot itself. With a key, nothing of it is read unless that key signed it. */
export function verify(bytes: Uint8Array, key: Key | undefined): Uint8Array {
  const isSigned = equalBytes(bytes.subarray(0, MARK.length), MARK);
  if (key === undefined) {
    if (isSigned) throw new SnapshotError("the snapshot is signed: give restore the key that it was taken with");
    return bytes;
  }
  if (!isSigned) throw new SnapshotError("the snapshot is not signed, so it cannot be checked with the key");
  const snapshot = bytes.subarray(SNAPSHOT_AT);
  if (equalBytes(bytes.subarray(MARK.length, SNAPSHOT_AT), macOf(snapshot, key))) return snapshot;
  throw new SnapshotError("the snapshot has been changed, or was signed with another key");
}
