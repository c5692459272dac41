/** One browser's connection to a local site. It speaks a server's protocol, and hands each request to the site. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { WebSocket } from "ws";
import type { z } from "zod";
import { deviceOf, type PeripheralSpec } from "../../../../apis/devices/index.js";
import { messageOf, UsageError } from "../../../base/errors.js";
import {
  answer,
  CLOSE,
  type ComputerInfo,
  checkValueCount,
  decodeFrame,
  FRAME_VALUES,
  FrameWriter,
  type Limits,
  PROTOCOL_VERSION,
  PUBLIC_LIMITS,
  Refusal,
  type Requests,
  type Responder,
  type ServerMessage,
} from "../../../protocol/index.js";
import { HELLO, REQUESTS } from "../../../protocol/requests.js";
import { describeMisfit } from "../../../server/sessions/requests.js";
import { isCommand } from "../../../site/commands.js";
import type { Site, Station } from "../../../site/index.js";
import type { SiteCommand } from "../../../site/messages.js";
import type { LocalServer } from "./server.js";

const BATCH_BYTES = 65_536;
const USAGE_MS = 1000;
const USER = { name: "player1", admin: false, grants: [], networks: [], isLocal: true };
const SCHEMAS = new Map<string, z.ZodType<object>>(Object.entries(REQUESTS));

interface Envelope {
  readonly type: string;
  readonly request?: number;
}

const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

function infoOf({ info }: Station): ComputerInfo {
  const { id, kind, colour, label, on, devices } = info;
  const mine = { owner: USER.name, network: "", access: "owner", shares: [] } as const;
  return {
    id,
    colour,
    label,
    on,
    devices: devices.map((device) => ({ ...device })),
    ...mine,
    kind: kind === "command" ? "computer" : kind,
  };
}

export class Tab implements Responder {
  readonly watched = new Set<number>();
  readonly fault: Responder["fault"];
  private readonly site: Site;
  private readonly writer = new FrameWriter(BATCH_BYTES, (frame) => this.sendFrame(frame));

  constructor(
    private readonly socket: WebSocket,
    private readonly server: LocalServer,
  ) {
    const { site, tabs, fault } = server;
    this.site = site;
    this.fault = fault;
    const usage = setInterval(() => this.sendUsage(), USAGE_MS).unref();
    socket.on("error", () => socket.terminate());
    socket.on("message", (frame: Buffer) => this.receive(frame));
    socket.on("close", () => {
      clearInterval(usage);
      tabs.delete(this);
      for (const computer of this.watched) this.unwatch(computer);
    });
  }

  send(message: ServerMessage): void {
    this.writer.write(message);
  }

  /** Says that a computer is new, changed or gone. */
  announce(computer: number): void {
    const station = this.site.find(computer);
    if (!station) this.watched.delete(computer);
    this.send(station ? { type: "computer", info: infoOf(station) } : { type: "gone", computer });
  }

  refused({ code, message }: Refusal, request: number | undefined): void {
    if (request === undefined) this.send({ type: "failure", code, message });
  }

  close(code: number, reason: string): void {
    this.socket.close(code, reason);
  }

  private sendFrame(frame: Uint8Array): void {
    // The client connects again by itself, and is then sent whole screens.
    if (this.socket.bufferedAmount > this.site.settings.sessionBuffer) this.socket.terminate();
    else this.socket.send(frame);
  }

  private sendUsage(): void {
    const { site } = this;
    const pause = site.pace?.speed === 0 && { paused: true as const };
    for (const computer of this.watched) {
      this.send({ type: "usage", computer, ...site.send({ type: "measure", computer }), ...pause });
    }
  }

  private receive(frame: Buffer): void {
    try {
      checkValueCount(frame, FRAME_VALUES);
      for (const message of decodeFrame(frame) as Envelope[]) {
        if (this.socket.readyState !== this.socket.OPEN) return;
        if (this.server.tabs.has(this)) answer(message.request, () => this.handle(message), this);
        else this.greet(message);
      }
    } catch (error) {
      this.close(
        CLOSE.malformed,
        `Malformed frame: ${messageOf(error)
          .replace(/[^ -~]/g, "?")
          .slice(0, 100)}`,
      );
    }
  }

  private greet(message: unknown): void {
    const { site, tabs, token } = this.server;
    if (!timingSafeEqual(digest(HELLO.safeParse(message).data?.token ?? ""), digest(token))) {
      this.close(CLOSE.unauthorised, "Follow the link that moonrack --web printed when it last started.");
      return;
    }
    tabs.add(this);
    const limits = Object.fromEntries(PUBLIC_LIMITS.map((name) => [name, site.settings[name]])) as Limits;
    this.send({ type: "welcome", version: PROTOCOL_VERSION, user: USER, limits, computers: site.stations.map(infoOf) });
  }

  private async handle(message: Envelope): Promise<unknown> {
    const { type } = message;
    if (type === "ping") return undefined;
    const parsed = isCommand(type) ? SCHEMAS.get(type)?.safeParse(message) : undefined;
    if (!parsed) throw new Refusal("unavailable", "That needs a server. Start one with `moonrack serve`.");
    if (!parsed.success) throw new Refusal("invalid", `Bad ${type} request: ${describeMisfit(parsed.error)}.`);
    try {
      return await this.perform({ ...parsed.data, type } as SiteCommand);
    } catch (error) {
      throw error instanceof UsageError ? new Refusal("invalid", error.message) : error;
    }
  }

  private async perform(command: SiteCommand): Promise<unknown> {
    const { site } = this;
    if (command.type === "unwatch") return this.unwatch(command.computer);
    if (command.type === "watch") this.watched.add(site.station(command.computer).computer.id);
    if (command.type === "create") {
      const { kind, colour, label } = command;
      return infoOf(site.station((await site.send({ type: "create", kind, colour, label })).id));
    }
    if (command.type !== "attach") return site.send(command);
    const device = command.device as Requests["attach"]["device"];
    const options = deviceOf(device.type).remote?.read?.(device, site.settings);
    return site.send({ ...command, device: { type: device.type, ...options } as PeripheralSpec });
  }

  private unwatch(computer: number): void {
    this.watched.delete(computer);
    const isWanted = [...this.server.tabs].some(({ watched }) => watched.has(computer));
    if (!isWanted && this.site.find(computer)) this.site.send({ type: "unwatch", computer });
  }
}
