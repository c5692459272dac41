/** The page's end of the way to the site in its worker. */

import { EventEmitter } from "eventemitter3";
import type { Notices } from "../../../../protocol/index.js";
import { PendingRequests } from "../../../../protocol/replies.js";
import type { SiteCommand, StationInfo } from "../../../../site/messages.js";
import type { FromWorker, PageContents, PageEvents, ToWorker } from "../../page-contents.js";
import type { ShownComputer } from "../computers/remote.js";
import type { Input } from "../screen/keyboard.js";
import { onAbort } from "../ui/dom.js";

export class WorkerSite extends EventEmitter<{ [Type in keyof PageEvents]: [event: PageEvents[Type]] }> {
  readonly computers = new Map<number, StationInfo>();
  private readonly pending = new PendingRequests();

  constructor(
    private readonly worker: Worker,
    contents: PageContents,
  ) {
    super();
    this.on("computer", ({ info }) => this.computers.set(info.id, info));
    this.on("gone", ({ computer }) => this.computers.delete(computer));
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.type === "reply" || data.type === "failure") this.pending.settle(data);
      else this.emit(data.type, data as never);
    };
    this.post({ type: "open", name: location.pathname, contents });
  }

  post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  request(command: SiteCommand): Promise<unknown> {
    return this.pending.ask((request) => this.post({ type: "command", request, command }));
  }

  erase(): Promise<unknown> {
    return this.pending.ask((request) => this.post({ type: "erase", request }));
  }
}

/** One of its computers, until `signal` aborts. */
export class WorkerComputer implements ShownComputer {
  readonly mayControl = true;

  constructor(
    private readonly site: WorkerSite,
    private known: StationInfo,
    readonly signal: AbortSignal,
  ) {}

  /** A monitor or speaker that several computers reach along a cable goes with the first. */
  get info(): ShownComputer["info"] {
    const { computers } = this.site;
    this.known = computers.get(this.known.id) ?? this.known;
    const devices = this.known.devices.filter(({ name, cable }) => {
      const reaches = ({ devices }: StationInfo) => devices.some((each) => each.name === name && each.cable === cable);
      return cable === undefined || [...computers.values()].find(reaches) === this.known;
    });
    return {
      ...this.known,
      devices: devices.map(({ name, type }) => ({ name, type })),
      access: "control",
    } as ShownComputer["info"];
  }

  until(signal: AbortSignal): ShownComputer {
    return new WorkerComputer(this.site, this.known, AbortSignal.any([this.signal, signal]));
  }

  observe(listener: (info: ShownComputer["info"]) => void): void {
    const tell = (): void => listener(this.info);
    this.site.on("computer", tell);
    onAbort(this.signal, () => this.site.off("computer", tell));
    tell();
  }

  on<Type extends "screen" | "sound">(type: Type, listener: (event: Notices[Type]) => void): void {
    const relay = (event: PageEvents["screen" | "sound"]) =>
      event.computer === this.known.id && listener(event as never);
    this.site.on(type as "screen" | "sound", relay);
    onAbort(this.signal, () => this.site.off(type as "screen" | "sound", relay));
  }

  request(type: "touch" | "detach" | "power" | "input" | "watch", fields: object): Promise<unknown> {
    return this.site.request({ type, ...fields, computer: this.known.id } as SiteCommand);
  }

  input(input: Input): void {
    void this.request("input", { input });
  }

  power(action: "on" | "off" | "reboot"): Promise<unknown> {
    return this.request("power", { action });
  }
}
