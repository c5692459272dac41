import { type Attachment, connect, type Peripheral, type Port } from "../computer/index.js";
import { Medium } from "../world/medium.js";
import type { RemoteAttachment } from "./device.js";
import { Modem, type ModemOptions } from "./modem.js";

/** A wired network. Its medium is its own, so its traffic never reaches a bridge. */
export class Cable {
  readonly medium = new Medium();
  readonly peripherals = new Map<string, Peripheral>();
  readonly modems = new Set<WiredModem>();

  get(name: string): Peripheral | undefined {
    return this.peripherals.get(name);
  }

  add(name: string, peripheral: Peripheral): void {
    this.peripherals.set(name, peripheral);
    for (const modem of this.modems) modem.gain(name, peripheral);
  }

  remove(name: string): void {
    this.peripherals.delete(name);
    for (const modem of this.modems) modem.lose(name);
  }
}

export type Remote = RemoteAttachment & Port;

/** Joins one computer to a cable, where other computers see it as `localName`. */
export class WiredModem extends Modem {
  /** The cable's peripherals, while the computer is running. */
  override readonly remotes = new Map<string, Remote>();

  constructor(
    readonly cable: Cable,
    readonly localName: string,
    local: Peripheral,
    options: Pick<ModemOptions, "carrier" | "settings">,
  ) {
    super({ ...options, kind: "wired", medium: cable.medium, network: "cable" });
    if (!cable.get(localName)) cable.add(localName, local);
    cable.modems.add(this);
  }

  override attach(attachment: Attachment): void {
    super.attach(attachment);
    for (const [name, peripheral] of this.cable.peripherals) this.gain(name, peripheral);
  }

  override detach(attachment: Attachment): void {
    for (const name of this.remotes.keys()) this.lose(name);
    super.detach(attachment);
  }

  override close(): void {
    const { cable, localName } = this;
    cable.modems.delete(this);
    if (![...cable.modems].some((modem) => modem.localName === localName)) cable.remove(localName);
  }

  gain(name: string, peripheral: Peripheral): void {
    if (name === this.localName) return;
    for (const { computer } of this.attachments) {
      const remote: Remote = { computer, name, peripheral, cable: this.cable };
      this.remotes.set(name, remote);
      connect(remote);
      computer.queueEvent("peripheral", name);
    }
  }

  lose(name: string): void {
    const remote = this.remotes.get(name);
    if (!remote) return;
    this.remotes.delete(name);
    remote.peripheral.detach?.(remote);
    remote.computer.queueEvent("peripheral_detach", name);
  }
}
