/** The computers that a user may see on a server, for the terminal interface and the raw protocol. */

import type { Backend, ComputerHandle, MapHandle, MonitorHandle, NewKind, Usage } from "../../apps/tui/backend.js";
import { DEFAULT_SETTINGS } from "../../base/settings/index.js";
import type { Input } from "../../computer/index.js";
import { type Size, Terminal } from "../../computer/terminal/index.js";
import {
  applyScreen,
  type Client,
  type ComputerInfo,
  type Limits,
  type Notices,
  type Requests,
  type ResultOf,
  type ScreenUpdate,
} from "../../protocol/index.js";

const MONITOR = "monitor:";

export class RemoteBackend implements Backend {
  title = "";
  limits: Pick<Limits, "memory" | "pasteLength"> = DEFAULT_SETTINGS;
  private client: Client | undefined;
  private readonly byId = new Map<number, RemoteComputer>();

  /** @param only The one computer to show, if not all. */
  constructor(
    readonly report: (message: string) => void,
    private readonly only?: number,
  ) {}

  /** Takes over a new session, keeping the screens of the last one until they are sent again. */
  resume(client: Client, { computers, limits }: Notices["welcome"]): void {
    this.client = client;
    this.limits = limits;
    client.on("account", (account) => {
      this.limits = account.limits;
    });
    client.on("computer", ({ info }) => this.learn(info));
    client.on("gone", ({ computer }) => this.byId.delete(computer));
    client.on("screen", (update) => this.byId.get(update.computer)?.show(update));
    client.on("usage", (usage) => this.byId.get(usage.computer)?.measure(usage));
    client.on("failure", ({ message }) => this.report(message));
    void client.closed.then(() => {
      if (this.client === client) this.client = undefined;
    });
    for (const id of this.byId.keys()) {
      if (computers.some((info) => info.id === id)) this.send("watch", { computer: id });
      else this.byId.delete(id);
    }
    for (const info of computers) this.learn(info);
  }

  computers(): ComputerHandle[] {
    return [...this.byId.values()];
  }

  async add(kind: NewKind): Promise<number> {
    const info = await this.request("create", { kind });
    this.adopt(info);
    return info.id;
  }

  /** Keys that are pressed while the server is away are dropped, since they would be a surprise later. */
  send<Type extends keyof Requests>(type: Type, fields: Requests[Type]): void {
    if (this.client) this.client.send(type, fields);
    else this.report("Not connected; reconnecting.");
  }

  async request<Type extends keyof Requests>(type: Type, fields: Requests[Type]): Promise<ResultOf<Type>> {
    if (!this.client) throw new Error("Not connected; reconnecting.");
    return this.client.request(type, fields);
  }

  private learn(info: ComputerInfo): void {
    if (this.byId.has(info.id) || (this.only ?? info.id) === info.id) this.adopt(info);
  }

  private adopt(info: ComputerInfo): void {
    const known = this.byId.get(info.id);
    if (known) known.info = info;
    else {
      this.byId.set(info.id, new RemoteComputer(this, info));
      this.send("watch", { computer: info.id });
    }
  }
}

class RemoteComputer implements ComputerHandle {
  readonly id: number;
  readonly kind: string;
  readonly terminal = new Terminal(DEFAULT_SETTINGS.computerWidth, DEFAULT_SETTINGS.computerHeight, true);
  private readonly screens = new Map([["terminal", this.terminal]]);
  private figures = { cpuMs: 0, memoryBytes: 0, droppedEvents: 0 };

  constructor(
    private readonly backend: RemoteBackend,
    public info: ComputerInfo,
  ) {
    this.id = info.id;
    this.kind = info.kind;
  }

  get label(): string | undefined {
    return this.info.label || undefined;
  }

  get isOn(): boolean {
    return this.info.on;
  }

  get usualSize(): Size {
    return this.terminal;
  }

  get pasteLength(): number {
    return this.backend.limits.pasteLength;
  }

  get usage(): Usage {
    return { ...this.figures, memoryLimitBytes: this.backend.limits.memory * 2 ** 20 };
  }

  /** All viewers share one map, so its size is the server's to choose. */
  get map(): MapHandle | undefined {
    const terminal = this.screens.get("map");
    return terminal && { terminal };
  }

  get monitors(): MonitorHandle[] {
    const { backend, id: computer } = this;
    return this.info.devices.flatMap(({ name }): MonitorHandle[] => {
      const terminal = this.screens.get(MONITOR + name);
      const touch: MonitorHandle["touch"] = ({ x, y }) => backend.send("touch", { computer, monitor: name, x, y });
      const remove = (): Promise<void> => backend.request("detach", { computer, name });
      return terminal ? [{ name, terminal, touch, remove: this.info.access === "owner" ? remove : undefined }] : [];
    });
  }

  show(update: ScreenUpdate): void {
    const isCurrent = (screen: string): boolean =>
      !screen.startsWith(MONITOR) || this.info.devices.some(({ name }) => MONITOR + name === screen);
    for (const screen of this.screens.keys()) if (!isCurrent(screen)) this.screens.delete(screen);
    this.screens.set(update.screen, applyScreen(this.screens.get(update.screen), update));
  }

  measure({ cpuMs, memoryBytes, droppedEvents }: Notices["usage"]): void {
    this.figures = { cpuMs, memoryBytes, droppedEvents };
  }

  send(input: Input): void {
    const sent = input.type === "paste" ? { ...input, text: input.text.slice(0, this.pasteLength) } : input;
    this.backend.send("input", { computer: this.id, input: sent as Requests["input"]["input"] });
  }

  turnOn(): void {
    this.backend.send("power", { computer: this.id, action: "on" });
  }

  shutdown(): void {
    this.backend.send("power", { computer: this.id, action: "off" });
  }

  reboot(): void {
    this.backend.send("power", { computer: this.id, action: "reboot" });
  }

  async addMonitor(): Promise<string> {
    return (await this.backend.request("attach", { computer: this.id, device: { type: "monitor" } })).name;
  }
}
