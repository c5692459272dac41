/**
 * A copy of what a site's computers show, for the terminal interface and the raw protocol. It is the same whether the
 * site is in this process or on a server.
 *
 * Screens say when they change. Everything else is read again several times a second, so reading must be cheap.
 * An optional method that is missing is not offered to the user. An error that one throws is shown as a message.
 */
import { DEFAULT_SETTINGS } from "../base/settings/index.js";
import type { Input } from "../computer/index.js";
import { type Size, Terminal } from "../computer/terminal/index.js";
import type {
  Commands,
  ResultOf,
  ScreenUpdate,
  SiteCommand,
  SiteEvents,
  StationInfo,
  Usage,
} from "../site/messages.js";
import { applyScreen, MONITOR_SCREEN } from "../site/screen-feed.js";
import type { Site } from "../site/site.js";
import type { Client } from "./client.js";
import type { Limits, Notices } from "./messages.js";

export type NewKind = "computer" | "turtle" | "pocket";

type Info = StationInfo & { readonly access?: string };

/** The way to a site's commands and events. A server's `Client` is one. */
export interface SiteLink {
  send<Type extends keyof Commands>(type: Type, fields: Commands[Type]): void;
  request<Type extends keyof Commands>(type: Type, fields: Commands[Type]): Promise<Awaited<ResultOf<Type>>>;
  on<Type extends keyof SiteEvents>(type: Type, listener: (event: SiteEvents[Type]) => void): unknown;
}

export interface MonitorView {
  /** The side or network name by which its computer knows it. */
  readonly name: string;
  readonly terminal: Terminal;
  /** Counts from 1, as Lua does. */
  touch(point: { readonly x: number; readonly y: number }): void;
  remove?(): Promise<void>;
}

const OUT_OF_REACH = "Not connected; reconnecting.";

export class SiteView {
  limits: Pick<Limits, "memory" | "pasteLength"> = DEFAULT_SETTINGS;
  /** Present if the site is in this process, whose user may do more than a server's. */
  site: Site | undefined;
  private link: SiteLink | undefined;
  private readonly byId = new Map<number, ComputerView>();

  /**
   * @param title Where the computers are: a world, a folder or a server.
   * @param only The one computer to show, if not all.
   */
  constructor(
    public title: string,
    private readonly report: (message: string) => void,
    private readonly only?: number,
  ) {}

  showLocal(site: Site): this {
    const send = <Type extends keyof Commands>(type: Type, fields: Commands[Type]): ResultOf<Type> =>
      site.send({ type, ...fields } as SiteCommand<Type>);
    const link = {
      send,
      request: async (type, fields) => await send(type, fields),
      on: site.on.bind(site),
    } as SiteLink;
    this.site = site;
    this.limits = site.settings;
    this.follow(
      link,
      site.stations.map(({ info }) => info),
    );
    return this;
  }

  /** Takes over a new session, keeping the screens of the last one until they are sent again. */
  showRemote(client: Client, { computers, limits }: Notices["welcome"]): void {
    const link = client as unknown as SiteLink;
    this.limits = limits;
    client.on("account", (account) => {
      this.limits = account.limits;
    });
    client.on("usage", (usage) => this.byId.get(usage.computer)?.noteUsage(usage));
    client.on("failure", ({ message }) => this.report(message));
    void client.closed.then(() => {
      if (this.link === link) this.link = undefined;
    });
    this.follow(link, computers);
  }

  computers(): ComputerView[] {
    return [...this.byId.values()];
  }

  /** Makes a computer, switches it on and gives its id. */
  async add(kind: NewKind): Promise<number> {
    return this.adopt(await this.request("create", { kind })).id;
  }

  /** Keys that are pressed while the server is away are dropped, since they would be a surprise later. */
  readonly send: SiteLink["send"] = (type, fields) => {
    if (this.link) this.link.send(type, fields);
    else this.report(OUT_OF_REACH);
  };

  readonly request: SiteLink["request"] = (type, fields) =>
    this.link?.request(type, fields) ?? Promise.reject(new Error(OUT_OF_REACH));

  /** Shows what is behind a link. */
  follow(link: SiteLink, computers: readonly Info[]): void {
    this.link = link;
    link.on("computer", ({ info }) => this.learn(info));
    link.on("advice", ({ message }) => this.report(message));
    link.on("gone", ({ computer }) => this.byId.delete(computer));
    link.on("screen", (update) => this.byId.get(update.computer)?.show(update));
    for (const id of this.byId.keys()) {
      if (computers.some((info) => info.id === id)) this.send("watch", { computer: id });
      else this.byId.delete(id);
    }
    for (const info of computers) this.learn(info);
  }

  private learn(info: Info): void {
    if (this.byId.has(info.id) || (this.only ?? info.id) === info.id) this.adopt(info);
  }

  private adopt(info: Info): ComputerView {
    const known = this.byId.get(info.id);
    if (known) return known.update(info);
    const view = new ComputerView(this, info);
    this.byId.set(info.id, view);
    this.send("watch", { computer: info.id });
    return view;
  }
}

export class ComputerView {
  readonly terminal: Terminal;
  /** The size of its screen where there is room for it. */
  usualSize: Size;
  readonly resize?: (size: Size) => void;
  /** Switches it off and takes it out of the list. Its disk is kept. */
  readonly remove?: () => Promise<void>;
  private readonly screens = new Map<string, Terminal>();
  private figures: Usage = { cpuMs: 0, memoryBytes: 0, droppedEvents: 0 };

  constructor(
    readonly view: SiteView,
    public info: Info,
  ) {
    const computer = info.id;
    this.usualSize = this.terminal = new Terminal(
      DEFAULT_SETTINGS.computerWidth,
      DEFAULT_SETTINGS.computerHeight,
      info.colour,
    );
    // On a server all viewers share one screen and one map, so their sizes are the server's to choose.
    if (!view.site) return;
    this.resize = (size) => view.send("resize", { computer, screen: "terminal", ...size });
    this.remove = () => view.request("remove", { computer });
  }

  /** The id that its programs see. */
  get id(): number {
    return this.info.networkId ?? this.info.id;
  }

  /** It is read once a second, and only for the computer that has the focus. */
  get usage(): Usage & { readonly memoryLimitBytes: number } {
    const { site, limits } = this.view;
    const figures = site?.send({ type: "measure", computer: this.info.id }) ?? this.figures;
    return { ...figures, memoryLimitBytes: limits.memory * 2 ** 20 };
  }

  /** A turtle's surroundings. */
  get map(): { readonly terminal: Terminal; resize?(size: Size): void } | undefined {
    const { view, info } = this;
    const terminal = this.screens.get("map");
    const resize = (size: Size): void => view.send("resize", { computer: info.id, screen: "map", ...size });
    return terminal && { terminal, resize: view.site && resize };
  }

  /** A monitor that several computers reach along a cable is shown with the first. */
  get monitors(): MonitorView[] {
    const { view, info } = this;
    const { id: computer, access = "owner" } = info;
    return info.devices.flatMap(({ name, cable }): MonitorView[] => {
      const terminal = this.screens.get(MONITOR_SCREEN + name);
      const reaches = (other: ComputerView): boolean =>
        other.info.devices.some((device) => device.name === name && device.cable === cable);
      if (!terminal || (cable !== undefined && view.computers().find(reaches) !== this)) return [];
      const touch: MonitorView["touch"] = ({ x, y }) => view.send("touch", { computer, monitor: name, x, y });
      const remove = (): Promise<void> => view.request("detach", { computer, name });
      return [{ name, terminal, touch, remove: access === "owner" && cable === undefined ? remove : undefined }];
    });
  }

  update(info: Info): this {
    for (const { name } of this.info.devices) {
      if (!info.devices.some((device) => device.name === name)) this.screens.delete(MONITOR_SCREEN + name);
    }
    this.info = info;
    return this;
  }

  show(update: ScreenUpdate): void {
    const { screen, width, height } = update;
    if (screen === "terminal" && !this.screens.has(screen)) {
      this.usualSize = { width, height };
      this.screens.set(screen, this.terminal);
    }
    this.screens.set(screen, applyScreen(this.screens.get(screen), update));
  }

  noteUsage({ cpuMs, memoryBytes, droppedEvents }: Usage): void {
    this.figures = { cpuMs, memoryBytes, droppedEvents };
  }

  send(input: Input): void {
    const sent = input.type === "paste" ? { ...input, text: input.text.slice(0, this.view.limits.pasteLength) } : input;
    this.view.send("input", { computer: this.info.id, input: sent });
  }

  power(action: "on" | "off" | "reboot"): void {
    this.view.send("power", { computer: this.info.id, action });
  }

  /** Attaches a monitor and gives its name. */
  async addMonitor(): Promise<string> {
    return (await this.view.request("attach", { computer: this.info.id, device: { type: "monitor" } })).name;
  }
}
