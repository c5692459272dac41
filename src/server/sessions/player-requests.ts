/** Acting as the player. The site asks its world for permission, in the name of the computer's owner. */
import type { Access } from "../../protocol/index.js";
import { PLAYER_REQUESTS, type PlayerRequests } from "../../site/player/requests.js";
import type { Extension } from "../extensions.js";
import type { Command } from "../hosting/host.js";
import { worldNameOf } from "../store/worlds.js";
import type { Session } from "./session.js";

type Type = keyof PlayerRequests;
type Target = PlayerRequests["inspect"];

/** What a user with whom a computer is shared needs for these, on the computer itself. All else is for its owner. */
const SHARED: Partial<Record<Type, Access>> = { inspect: "view", give: "control", take: "control", setFuel: "control" };

/** In messages. Listing changes can hold a worker for a millisecond, outside the user's share of its CPU. */
const costOf = (type: Type): number => (type === "viewChanges" ? 1000 : 300);

export const playerRequests: Extension = ({ requests, directory, host }) => {
  for (const type of Object.keys(PLAYER_REQUESTS) as Type[]) {
    const act = ({ computer, ...fields }: Target, { user }: Session): Promise<unknown> => {
      const isOnItself = fields.at === undefined && fields.peripheral === undefined;
      const needed = (isOnItself && SHARED[type]) || "owner";
      const { world } = directory.authorise(user.id, computer, needed);
      // Whoever has left a world's group still has their computers there.
      if (world && needed === "owner") directory.worlds.requireFor(user, worldNameOf(world));
      return host.ask(computer, { ...fields, type, isAdmin: user.admin } as Command);
    };
    requests.add(type, act, { cost: costOf(type) });
  }
};
