import type { Disk } from "../../../../protocol/disk.js";
import type { ComputerInfo, Notices, Requests, ResultOf } from "../../../../protocol/index.js";
import type { StationInfo } from "../../../../site/messages.js";
import type { Input } from "../screen/keyboard.js";
import type { Session } from "../session.js";
import { onAbort } from "../ui/dom.js";

const KINDS = { computer: "Computer", turtle: "Turtle", pocket: "Pocket computer", command: "Command computer" };

export const computerName = ({ id, kind, label }: { id: number; kind: keyof typeof KINDS; label: string }): string =>
  label || `${KINDS[kind]} ${id}`;

export type ShownInfo = StationInfo & Pick<ComputerInfo, "access">;

/** Where computers run: behind a session with a server, or in the page's own worker. */
export interface Host<Info = ShownInfo> extends Pick<Session, "observe" | "on" | "request" | "input"> {
  readonly computers: ReadonlyMap<number, Info>;
}

/** One computer, wherever it runs, for as long as a part of the page shows it. */
export class ShownComputer<Info extends ShownInfo = ShownInfo> {
  constructor(
    readonly host: Host<Info>,
    private known: Info,
    readonly signal: AbortSignal,
  ) {}

  get info(): Info {
    this.known = this.host.computers.get(this.known.id) ?? this.known;
    return this.known;
  }

  get mayControl(): boolean {
    return this.info.access !== "view";
  }

  observe(listener: (info: Info) => void): void {
    this.host.observe(() => listener(this.info), this.signal);
  }

  on<Type extends "screen" | "sound" | "advice" | "usage">(
    type: Type,
    listener: (message: Notices[Type]) => void,
  ): void {
    this.host.on(type, (message) => message.computer === this.known.id && listener(message), this.signal);
  }

  request<Type extends keyof Requests>(type: Type, fields: Omit<Requests[Type], "computer">): Promise<ResultOf<Type>> {
    return this.host.request(type, { ...fields, computer: this.known.id } as Requests[Type]);
  }

  input(input: Input): void {
    this.host.input(this.known.id, input);
  }

  power(action: Requests["power"]["action"]): Promise<void> {
    return this.request("power", { action });
  }
}

/** One on a server. */
export class Remote extends ShownComputer<ComputerInfo> {
  constructor(
    readonly session: Session,
    info: ComputerInfo,
    signal: AbortSignal,
  ) {
    super(session, info, signal);
  }

  get name(): string {
    return computerName(this.info);
  }

  get description(): string {
    const { id, kind, colour, owner, access } = this.info;
    const model = colour ? KINDS[kind] : `Basic ${KINDS[kind].toLowerCase()}`;
    if (access !== "owner") return `#${id} · ${model} of ${owner}`;
    return `#${id} · ${model}${this.session.user.isLocal ? "" : ` · ${this.network} network`}`;
  }

  /** For its owner. One that was left on a group's network when they left the group is on their private one. */
  get network(): string {
    return this.session.user.networks.includes(this.info.network) ? this.info.network : "private";
  }

  get disk(): Disk {
    return this.session.client.diskOf(this.info.id);
  }

  /** Has the server send this computer's screens, sounds and usage, on this connection and the later ones. */
  watch(): void {
    const { session, signal } = this;
    const computer = this.info.id;
    session.onConnect((client) => session.computers.has(computer) && client.send("watch", { computer }), signal);
    onAbort(signal, () => {
      if (session.isConnected && session.computers.has(computer)) session.client.send("unwatch", { computer });
    });
  }
}
