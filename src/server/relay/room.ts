/** The relay's one room, whatever its members are connected by. */

import { randomUUID } from "node:crypto";
import { Meter } from "../../base/meter.js";
import { Queue } from "../../base/queue.js";
import { overLimit } from "../../base/settings/index.js";
import type { Clock } from "../../computer/index.js";
import { textOf } from "../../computer/router/data.js";
import { FROM_MEMBER, HELLO, parse } from "../../computer/router/schemas.js";
import {
  CODE,
  MESSAGE_OVERHEAD,
  type Peer,
  RouterError,
  type RouterSettings,
  sizeOf,
} from "../../computer/router/wire.js";

/** What the relay knows of a member, as opposed to what it claims. */
export interface Identity {
  readonly ip: string;
  readonly admin: boolean;
  /** Its account, where there are accounts. */
  readonly user?: string;
}

export interface MemberPeer extends Peer {
  /** Whether more than `routerBacklog` is waiting for the member to read it. */
  isBehind(): boolean;
}

/** How much unused allowance a member can save up. */
const BURST_MS = 1000;
const HIDDEN_IP = "hidden";

export class Room {
  readonly members = new Map<string, Member>();

  constructor(
    readonly settings: RouterSettings,
    readonly clock: Clock,
  ) {}

  /** Throws a `RouterError` unless `join` would admit the member. */
  check(hello: unknown, { user }: Identity): Profile {
    const { settings, members } = this;
    const { unique = randomUUID(), name = user ?? unique, game = "", datastore = {} } = parse(HELLO, "hello", hello);
    if (members.has(unique)) throw new RouterError(CODE.duplicate, `The unique id '${unique}' is already in use`);
    if (members.size >= settings.routerMembers) {
      throw new RouterError(CODE.overLimit, overLimit("The relay is full", "routerMembers"));
    }
    if (
      user &&
      [...members.values()].filter(({ identity }) => identity.user === user).length >= settings.routerUserMembers
    ) {
      throw new RouterError(CODE.overLimit, overLimit("Too many members of one user", "routerUserMembers"));
    }
    const profile = { unique, name, game, datastore: Object.assign(Object.create(null), datastore) };
    checkDatastore(profile, settings);
    return profile;
  }

  join(hello: unknown, identity: Identity, peer: MemberPeer): Member {
    return new Member(this, this.check(hello, identity), identity, peer);
  }

  close(): void {
    for (const member of this.members.values()) member.expel(CODE.goingAway, "The relay is shutting down");
  }
}

interface Profile {
  readonly unique: string;
  readonly name: string;
  readonly game: string;
  readonly datastore: Record<string, string>;
}

function checkDatastore({ datastore }: Profile, { routerDatastore }: RouterSettings): void {
  if (sizeOf(datastore) <= routerDatastore) return;
  throw new RouterError(CODE.tooLarge, overLimit("Datastore is too large", "routerDatastore"));
}

/** Binary attachments become text, and nothing stays that is too deep to be written out again. */
function normalise(value: unknown, levels: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Buffer.isBuffer(value)) return textOf(value.toString("latin1"));
  if (levels === 0) throw new RouterError(CODE.tooLarge, overLimit("Data is nested too deeply", "routerDepth"));
  if (Array.isArray(value)) return value.map((item) => normalise(item, levels - 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, normalise(item, levels - 1)]));
}

interface Job {
  readonly size: number;
  run(): void;
}

/** What a member sends is dealt with in order, no faster than its rate. The rest waits, up to a bound. */
export class Member {
  private readonly backlog = new Queue<Job>(({ size }) => size + MESSAGE_OVERHEAD);
  private readonly meter = new Meter(BURST_MS, () => this.room.clock.now());
  private appointment: { cancel(): void } | undefined;
  private isListening = true;

  constructor(
    private readonly room: Room,
    private readonly profile: Profile,
    readonly identity: Identity,
    private readonly peer: MemberPeer,
  ) {
    const { others } = this;
    const roster = { unique: profile.unique, clients: others.map((other) => other.describe(this)) };
    const [rosterSize, size] = [sizeOf(roster), sizeOf(profile)];
    room.members.set(profile.unique, this);
    this.hear("roster", roster, rosterSize);
    for (const other of others) other.hear("join", this.describe(other), size);
    this.pay(rosterSize + size * others.length);
  }

  /** Takes a message from the member, and expels it if the message is not allowed. */
  send(event: unknown, payload: unknown, done: () => void): void {
    if (!this.isListening) return;
    const { settings } = this.room;
    this.guard(() => {
      // A Lua table takes up to two levels of JSON, within the message's one and above a number's one.
      const message = normalise(payload ?? null, 2 * settings.routerDepth + 2);
      const size = sizeOf(message);
      if (size > settings.routerMessageSize) {
        throw new RouterError(CODE.tooLarge, overLimit("Message is too large", "routerMessageSize"));
      }
      if (this.backlog.bytes > settings.routerBacklog) {
        throw new RouterError(CODE.overLimit, overLimit("Too many messages at once", "routerBacklog"));
      }
      this.enqueue(size, () => {
        if (event === "op") this.forward(message, size);
        else if (event === "store") this.store(message, size);
        else throw new RouterError(CODE.malformed, "A member may send only op and store");
        done();
      });
    });
  }

  /** The member has gone. What it sent before is still passed on. */
  leave(): void {
    if (!this.isListening) return;
    this.isListening = false;
    this.enqueue(0, () => this.remove());
  }

  expel(code: number, reason: string): void {
    const { isListening } = this;
    this.isListening = false;
    this.remove();
    if (isListening) this.peer.ended(code, reason);
  }

  private get others(): Member[] {
    return [...this.room.members.values()].filter((member) => member !== this);
  }

  private describe(viewer: Member): object {
    const { profile, identity } = this;
    return { ...profile, datastore: { ...profile.datastore }, ip: viewer.identity.admin ? identity.ip : HIDDEN_IP };
  }

  private hear(event: string, payload: object, size: number): void {
    if (!this.isListening) return;
    if (!this.peer.isBehind()) return void this.peer.message(event, payload, size);
    // The room is in the middle of telling everyone something, so this departure is announced afterwards.
    queueMicrotask(() => this.expel(CODE.tooSlow, overLimit("Messages were not read in time", "routerBacklog")));
  }

  private tell(audience: readonly Member[], event: string, payload: object, size: number): void {
    for (const member of audience) member.hear(event, payload, size);
    this.pay(size + (size + MESSAGE_OVERHEAD) * audience.length);
  }

  private forward(message: unknown, size: number): void {
    const { op, data, at, omit } = parse(FROM_MEMBER.op, "op", message);
    const [wanted, omitted] = [at && new Set(at), new Set(omit)];
    const audience = this.others.filter(
      ({ profile: { unique } }) => (wanted?.has(unique) ?? true) && !omitted.has(unique),
    );
    this.tell(audience, "op", { from: this.profile.unique, op, data }, size);
  }

  private store(message: unknown, size: number): void {
    const { key, value } = parse(FROM_MEMBER.store, "store", message);
    const { unique, datastore } = this.profile;
    if (typeof value === "string") datastore[key] = value;
    else delete datastore[key];
    checkDatastore(this.profile, this.room.settings);
    this.tell(this.others, "store", { unique, key, value: value ?? null }, size);
  }

  private remove(): void {
    const { unique } = this.profile;
    if (this.room.members.get(unique) !== this) return;
    this.room.members.delete(unique);
    this.backlog.clear();
    this.appointment?.cancel();
    this.tell(this.others, "leave", { unique }, unique.length);
  }

  private pay(bytes: number): void {
    const { routerMessages, routerBandwidth } = this.room.settings;
    this.meter.spend(1000 * Math.max(1 / routerMessages, bytes / routerBandwidth));
  }

  private enqueue(size: number, run: () => void): void {
    this.backlog.push({ size, run });
    if (!this.appointment) this.work();
  }

  private work(): void {
    this.appointment = undefined;
    while (this.backlog.length > 0 && this.meter.debtMs < 1) this.guard(this.backlog.take().run);
    if (this.backlog.length > 0) this.appointment = this.room.clock.after(this.meter.debtMs, () => this.work());
  }

  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof RouterError)) throw error;
      this.expel(error.code, error.message);
    }
  }
}
