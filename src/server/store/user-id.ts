/**
 * A user's name is free again once they are removed, so all that they own goes by an id, which is never reused.
 *
 * It is the name, a plus sign and a random part. An account from before there were ids has its bare name as its id,
 * which no later account can get, so whatever was stored under that name stays where it is.
 */
import { randomBytes } from "node:crypto";

export const newUserId = (name: string): string => `${name}+${randomBytes(12).toString("hex")}`;

/** What people are shown. */
export const userNameOf = (id: string): string => id.split("+")[0];
