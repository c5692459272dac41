/** Lets `moonrack debug --screen`, in the editor's terminal, show whichever site is the present one. */
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../base/errors.js";
import { FrameReader, frameOf } from "../../node/frames.js";
import type { Site } from "../../site/index.js";
import type { SiteCommand, StationInfo } from "../../site/messages.js";

export const SCREEN_EVENTS = ["computer", "gone", "screen", "screenGone"] as const;

export type ToScreen =
  | { readonly type: "site"; readonly computers: readonly StationInfo[] }
  | { readonly type: "refusal"; readonly message: string }
  | { readonly type: (typeof SCREEN_EVENTS)[number]; readonly event: unknown };

export class ScreenServer {
  /** Only this user can reach it. */
  readonly address: string;
  private readonly folder = mkdtempSync(join(tmpdir(), "moonrack-"));
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private site: Site | undefined;

  constructor() {
    this.address = join(process.platform === "win32" ? "\\\\.\\pipe" : "", this.folder, "screen");
    this.server = createServer((socket) => this.accept(socket)).listen(this.address);
  }

  show(site: Site): void {
    if (site === this.site) return;
    this.site = site;
    for (const type of SCREEN_EVENTS) site.on(type, (event) => site === this.site && this.send({ type, event }));
    this.introduce();
  }

  close(): void {
    this.site = undefined;
    this.server.close();
    for (const socket of this.sockets) socket.end();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private send(message: ToScreen): void {
    for (const socket of this.sockets) socket.write(frameOf(message));
  }

  private introduce(): void {
    if (this.site) this.send({ type: "site", computers: this.site.stations.map(({ info }) => info) });
  }

  private accept(socket: Socket): void {
    const reader = new FrameReader();
    this.sockets.add(socket);
    socket.on("error", () => socket.destroy()).on("close", () => this.sockets.delete(socket));
    socket.on("data", (bytes) => {
      for (const command of reader.push(bytes)) void this.carryOut(command as SiteCommand);
    });
    this.introduce();
  }

  private async carryOut(command: SiteCommand): Promise<void> {
    try {
      await this.site?.send(command);
    } catch (error) {
      this.send({ type: "refusal", message: messageOf(error) });
    }
  }
}
