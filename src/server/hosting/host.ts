/**
 * How sessions reach computers. Commands and events are plain data addressed by a computer's id, and those of one
 * computer stay in order, so the computer may be in any process or on any machine.
 */

import { EventEmitter } from "node:events";
import { type Commands, FILE_CHANGES, FILE_READS, type SiteEvents, type Usage } from "../../site/messages.js";
import type { PlayerCommands } from "../../site/player/messages.js";
import type { WorldOperation } from "../worlds/operations.js";

/** The requests that a computer's site answers as they are. */
export const FORWARDED = ["power", "label", "run", "transfer", ...FILE_READS, ...FILE_CHANGES] as const;

export const changesDisk = ({ type }: Command): boolean => FILE_CHANGES.some((change) => change === type);

/** Those of a site's commands and events that cross between the server and its workers. */
type Relayed =
  keyof PlayerCommands | (typeof FORWARDED)[number] | "input" | "touch" | "watch" | "unwatch" | "extension";
export const RELAYED_EVENTS = ["screen", "screenGone", "sound", "advice", "extension"] as const;

export type Command = { [Type in Relayed]: { readonly type: Type } & Omit<Commands[Type], "computer"> }[Relayed];

type RelayedEvent = (typeof RELAYED_EVENTS)[number];

export type HostEvent =
  | { [Type in RelayedEvent]: { readonly type: Type } & SiteEvents[Type] }[RelayedEvent]
  /** A worker has taken the computer on, and does not know whether anybody was watching it. */
  | { readonly type: "placed" }
  | { readonly type: "status"; readonly on: boolean; readonly label: string }
  | { readonly type: "usage"; readonly usage: Usage };

export abstract class ComputerHost extends EventEmitter<{ event: [id: number, event: HostEvent] }> {
  /** The command is lost if the computer cannot be reached. */
  abstract send(id: number, command: Command): void;
  /** Resolves with the command's result, or rejects with a `Refusal`. */
  abstract ask(id: number, command: Command): Promise<unknown>;
  /** The same for a shared world, by its id. */
  abstract askWorld(site: string, operation: WorldOperation): Promise<unknown>;
}
