import type { BoundApi } from "../lua/index.js";
import type { Computer } from "./computer.js";
import type { Peripheral } from "./device.js";

/** One computer's connection to a peripheral. */
export interface Attachment {
  readonly computer: Computer;
  /** What that computer calls the peripheral: a side, or a name such as `monitor_0`. */
  readonly name: string;
}

export type SavedPorts = ReadonlyMap<string, { readonly type: string; readonly state: unknown }>;

export interface Port extends Attachment {
  readonly peripheral: Peripheral;
  /** Present while the computer is running. */
  methods?: BoundApi;
}

/** What is plugged into one computer, by name. */
export class Peripherals {
  private readonly ports = new Map<string, Port>();
  private live = false;

  constructor(private readonly computer: Computer) {}

  get(name: string): Peripheral | undefined {
    return this.ports.get(name)?.peripheral;
  }

  methodsOf(name: string): BoundApi | undefined {
    return this.ports.get(name)?.methods;
  }

  entries(): [name: string, peripheral: Peripheral][] {
    return [...this.ports.values()].map((port) => [port.name, port.peripheral]);
  }

  /** Replaces whatever had that name. */
  attach(name: string, peripheral: Peripheral): void {
    this.detach(name);
    const port: Port = { computer: this.computer, name, peripheral };
    this.ports.set(name, port);
    if (this.live) connect(port);
    this.announce("peripheral", name);
  }

  /** Returns what had that name, if anything did. */
  detach(name: string): Peripheral | undefined {
    const port = this.ports.get(name);
    if (port === undefined) return undefined;
    this.ports.delete(name);
    disconnect(port);
    this.announce("peripheral_detach", name);
    return port.peripheral;
  }

  /** For the computer: connects everything as it boots, or disconnects everything as it stops. */
  setLive(live: boolean): void {
    this.live = live;
    for (const port of [...this.ports.values()]) (live ? connect : disconnect)(port);
  }

  /** Every peripheral that the computer can call, by a name that no other has. */
  reachable(): Map<string, Port> {
    const ports = new Map(this.ports);
    for (const [name, { peripheral }] of this.ports) {
      for (const remote of peripheral.device?.remotes?.values() ?? []) ports.set(`${name}/${remote.name}`, remote);
    }
    return ports;
  }

  save(): SavedPorts {
    const entries = [...this.reachable()];
    return new Map(
      entries.map(([path, port]) => [path, { type: typeOf(port), state: port.peripheral.device?.save?.(port) }]),
    );
  }

  /** Programs get the usual events for whatever has gone or come since. */
  restore(saved: SavedPorts, shift: number): void {
    const ports = this.reachable();
    for (const [path, { type }] of saved) {
      const port = ports.get(path);
      if (port && typeOf(port) === type) continue;
      this.computer.queueEvent("peripheral_detach", path.slice(path.indexOf("/") + 1));
    }
    for (const [path, port] of ports) {
      const before = saved.get(path);
      if (before?.type === typeOf(port)) port.peripheral.device?.restore?.(port, before.state, shift);
      else this.computer.queueEvent("peripheral", port.name);
    }
  }

  private announce(event: string, name: string): void {
    if (this.live) this.computer.queueEvent(event, name);
    this.computer.emit("peripheral", name);
  }
}

const typeOf = ({ peripheral }: Port): string => peripheral.types.join(" ");

const connected = new WeakSet<object>();

/** Whether any peripheral's methods have been bound to this. */
export const wasPeripheral = (self: object): boolean => connected.has(self);

export function connect(port: Port): void {
  port.peripheral.device?.attach(port);
  port.methods = port.peripheral.bind(port);
  if (port.methods.self instanceof Object) connected.add(port.methods.self);
}

function disconnect(port: Port): void {
  if (port.methods === undefined) return;
  port.methods = undefined;
  port.peripheral.device?.detach(port);
}
