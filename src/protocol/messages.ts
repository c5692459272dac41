/** The messages of the wire protocol, which `docs/reference/protocol.md` describes. */
import type { z } from "zod";
import { overLimit, type Settings } from "../base/settings/index.js";
import { type FailureCode, type FileResults, Refusal, type SiteEvents, type Usage } from "../site/messages.js";
import type { PlayerResults } from "../site/player/messages.js";
import type { AdminResults } from "./admin.js";
import type { LadderResults } from "./ladder.js";
import type { HELLO, REQUESTS } from "./requests.js";
import type { GameTables, SharedWorlds } from "./worlds.js";

export type { FailureCode, FileInfo, ScreenUpdate, Sound, Usage } from "../site/messages.js";
export { FILE_CHUNK, Refusal } from "../site/messages.js";

export const PROTOCOL_VERSION = 1;

/** Why a server closes a session. The reason that comes with the code is for people. */
export const CLOSE = {
  normal: 1000,
  goingAway: 1001,
  tooLarge: 1009,
  internal: 1011,
  malformed: 4400,
  unauthorised: 4401,
  forbidden: 4403,
  silent: 4408,
  replaced: 4409,
  version: 4426,
  overLimit: 4429,
  tooSlow: 4430,
} as const;

/** The one reason for `CLOSE.unauthorised` after which the same token may work again. */
export const SUSPENDED = "This account is suspended.";

/** The end of a session. `code` is one of `CLOSE`, or 1006 if the connection failed. */
export class Closed extends Error {
  override readonly name = "Closed";

  constructor(
    readonly code: number,
    reason: string,
  ) {
    super(reason || "The connection to the server was closed.");
  }
}

/** It names the setting that would allow more. */
export const limitRefusal = (message: string, setting: keyof Settings): Refusal =>
  new Refusal("limit", overLimit(message, setting));

export type Hello = z.infer<typeof HELLO>;

/** The fields of each request, by type. */
export type Requests = { [Type in keyof typeof REQUESTS]: z.infer<(typeof REQUESTS)[Type]> };

type Settled<Promised> = { [Type in keyof Promised]: Awaited<Promised[Type]> };

/** The result of each request that has one. */
export interface Results extends AdminResults, FileResults, LadderResults, Settled<PlayerResults> {
  create: ComputerInfo;
  attach: { readonly name: string };
  run: { readonly isStarted: boolean };
  claim: { readonly id: number };
  invite: { readonly code: string; readonly expires: number };
  overview: Overview;
  drain: { readonly users: number; readonly computers: number };
  watchWorlds: SharedWorlds;
  watchTables: GameTables;
}

export type ResultOf<Type extends keyof Requests> = Type extends keyof Results ? Results[Type] : undefined;

/** The fields of each message that a server sends, by type. */
export interface Notices extends Pick<SiteEvents, "screen" | "sound" | "advice"> {
  /** `token` is present when an invite was taken up. */
  welcome: { readonly version: number; readonly token?: string } & Notices["account"] & {
      readonly computers: readonly ComputerInfo[];
    };
  account: { readonly user: UserInfo; readonly limits: Limits };
  reply: { readonly request: number; readonly result?: unknown };
  failure: { readonly request?: number; readonly code: FailureCode; readonly message: string };
  /** A computer that the user may see is new, or has changed. */
  computer: { readonly info: ComputerInfo };
  /** A computer was destroyed, or is no longer shared with the user. */
  gone: { readonly computer: number };
  usage: { readonly computer: number } & Usage;
  worlds: SharedWorlds;
  tables: GameTables;
  packet: { readonly channel: number; readonly replyChannel: number; readonly payload: Uint8Array };
}

export type ServerMessage = { [Type in keyof Notices]: { readonly type: Type } & Notices[Type] }[keyof Notices];

/** What an admin may allow a user to do, beyond running computers. */
export const GRANTS = ["router", "dev"] as const;

export interface UserInfo {
  readonly name: string;
  readonly admin: boolean;
  readonly grants: readonly string[];
  /** Those that the user may join: `public`, `private` and each of their groups. */
  readonly networks: readonly string[];
  /** Set by `moonrack --web`, where there are no accounts and no other users. */
  readonly isLocal?: boolean;
}

/** The settings that a client needs to know, by their names. */
export const PUBLIC_LIMITS = [
  "userComputers",
  "userMemory",
  "userDisk",
  "memory",
  "diskSpace",
  "labelLength",
  "pathSegment",
  "pasteLength",
  "modemMessageSize",
  "modemOpenChannels",
  "frameSize",
] as const;
export type Limits = Readonly<Record<(typeof PUBLIC_LIMITS)[number], number>>;

/** Each level includes those before it. */
export const ACCESS_LEVELS = ["view", "control", "owner"] as const;
export type Access = (typeof ACCESS_LEVELS)[number];

export type DeviceSpec = Requests["attach"]["device"];

export interface Share {
  readonly user: string;
  readonly access: Exclude<Access, "owner">;
}

export interface ComputerInfo {
  readonly id: number;
  readonly kind: NonNullable<Requests["create"]["kind"]>;
  readonly colour: boolean;
  /** Unicode text that a script may have chosen, or "". */
  readonly label: string;
  readonly on: boolean;
  readonly owner: string;
  readonly network: string;
  /** The shared world that it is in. */
  readonly world?: string;
  readonly devices: readonly (DeviceSpec & { readonly name: string })[];
  /** What the user who is told may do. */
  readonly access: Access;
  /** Empty for all but the owner. */
  readonly shares: readonly Share[];
}

export interface Overview {
  readonly sessions: number;
  readonly workers: readonly {
    readonly pid: number;
    /** Those whose own sites it runs, and the shared worlds that it runs. */
    readonly users: readonly string[];
    readonly worlds: readonly string[];
    readonly rssBytes: number;
  }[];
  readonly computers: readonly (Pick<ComputerInfo, "id" | "owner" | "label" | "on"> & Usage)[];
}
