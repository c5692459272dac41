import type { ComputerInfo, Notices, Requests, ResultOf } from "../../../../protocol/index.js";
import type { Input } from "../screen/keyboard.js";
import type { Session } from "../session.js";
import { onAbort } from "../ui/dom.js";

const KINDS = { computer: "Computer", turtle: "Turtle", pocket: "Pocket computer", command: "Command computer" };

export const computerName = ({ id, kind, label }: { id: number; kind: keyof typeof KINDS; label: string }): string =>
  label || `${KINDS[kind]} ${id}`;

/** What a console and the panels of devices need of a computer, wherever it runs. */
export interface ShownComputer {
  readonly info: Pick<ComputerInfo, "id" | "kind" | "colour" | "label" | "on" | "devices" | "access">;
  readonly signal: AbortSignal;
  readonly mayControl: boolean;
  /** The same computer, for a part of the page that may go sooner. */
  until(signal: AbortSignal): ShownComputer;
  observe(listener: (info: ShownComputer["info"]) => void): void;
  on<Type extends "screen" | "sound">(type: Type, listener: (message: Notices[Type]) => void): void;
  request<Type extends "touch" | "detach">(type: Type, fields: Omit<Requests[Type], "computer">): Promise<unknown>;
  input(input: Input): void;
  power(action: Requests["power"]["action"]): Promise<unknown>;
}

/** One computer on the server, for as long as a part of the page shows it. */
export class Remote implements ShownComputer {
  constructor(
    readonly session: Session,
    private known: ComputerInfo,
    readonly signal: AbortSignal,
  ) {}

  get info(): ComputerInfo {
    this.known = this.session.computers.get(this.known.id) ?? this.known;
    return this.known;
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

  get mayControl(): boolean {
    return this.info.access !== "view";
  }

  until(signal: AbortSignal): Remote {
    return new Remote(this.session, this.info, AbortSignal.any([this.signal, signal]));
  }

  observe(listener: (info: ComputerInfo) => void): void {
    this.session.observe(() => listener(this.info), this.signal);
  }

  on<Type extends "screen" | "sound" | "advice" | "usage">(
    type: Type,
    listener: (message: Notices[Type]) => void,
  ): void {
    this.session.on(type, (message) => message.computer === this.known.id && listener(message), this.signal);
  }

  /** Has the server send this computer's screens, sounds and usage, on this connection and the later ones. */
  watch(): void {
    const { session, signal } = this;
    const computer = this.known.id;
    session.onConnect((client) => session.computers.has(computer) && client.send("watch", { computer }), signal);
    onAbort(signal, () => {
      if (session.isConnected && session.computers.has(computer)) session.client.send("unwatch", { computer });
    });
  }

  request<Type extends keyof Requests>(type: Type, fields: Omit<Requests[Type], "computer">): Promise<ResultOf<Type>> {
    return this.session.client.request(type, { ...fields, computer: this.known.id } as Requests[Type]);
  }

  /** What is typed while the connection is down is dropped: it would land on a screen that the user has not seen. */
  input(input: Input): void {
    const { session } = this;
    const fitted = input.type === "paste" ? { ...input, text: input.text.slice(0, session.limits.pasteLength) } : input;
    if (session.isConnected) session.client.send("input", { computer: this.known.id, input: fitted });
  }

  power(action: Requests["power"]["action"]): Promise<void> {
    return this.request("power", { action });
  }

  readFile(path: string): Promise<Uint8Array<ArrayBuffer>> {
    return this.session.client.readFile(this.known.id, path);
  }

  writeFile(path: string, bytes: Uint8Array): Promise<void> {
    return this.session.client.writeFile(this.known.id, path, bytes);
  }
}
