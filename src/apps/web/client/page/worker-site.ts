/** The page's end of the way to the site in its worker. */
import type { Notices } from "../../../../protocol/index.js";
import { isAnswer, PendingRequests } from "../../../../protocol/replies.js";
import type { DeviceInfo, SiteCommand, StationInfo } from "../../../../site/messages.js";
import type { FromWorker, PageContents, PageEvents, ToWorker } from "../../page-contents.js";
import type { Host, ShownInfo } from "../computers/remote.js";
import type { Input } from "../screen/keyboard.js";

/** The worker sends only its own, but a computer may listen for any of a server's. */
type Events = Notices & PageEvents;

export class WorkerSite implements Host {
  readonly computers = new Map<number, ShownInfo>();
  private readonly stations = new Map<number, StationInfo>();
  private readonly pending = new PendingRequests();

  constructor(
    private readonly worker: Worker,
    contents: PageContents,
  ) {
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (isAnswer(data)) this.pending.settle(data);
      if (data.type === "computer") this.stations.set(data.info.id, data.info);
      if (data.type === "gone") this.stations.delete(data.computer);
    };
    this.observe(() => this.shareOutDevices());
    this.post({ type: "open", name: location.pathname, contents });
  }

  post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  on<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void, signal?: AbortSignal): void {
    this.worker.addEventListener("message", ({ data }) => data.type === type && listener(data), { signal });
  }

  observe(listener: () => void, signal?: AbortSignal): void {
    for (const type of ["computer", "gone"] as const) this.on(type, listener, signal);
    listener();
  }

  request<Result>(type: string, fields: object): Promise<Result> {
    const command = { type, ...fields } as SiteCommand;
    return this.pending.ask((request) => this.post({ type: "command", request, command })) as Promise<Result>;
  }

  input(computer: number, input: Input): void {
    void this.request("input", { computer, input });
  }

  erase(): Promise<unknown> {
    return this.pending.ask((request) => this.post({ type: "erase", request }));
  }

  /** A monitor or speaker that several computers reach along a cable goes with the first. */
  private shareOutDevices(): void {
    const taken: DeviceInfo[] = [];
    const isFree = ({ name, cable }: DeviceInfo): boolean =>
      cable === undefined || !taken.some((other) => other.name === name && other.cable === cable);
    this.computers.clear();
    for (const [id, info] of this.stations) {
      const devices = info.devices.filter(isFree);
      taken.push(...devices);
      this.computers.set(id, { ...info, devices, access: "control" });
    }
  }
}
