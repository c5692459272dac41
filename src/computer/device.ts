import { type Api, type BoundApi, type HostValue, LuaError } from "../lua/index.js";
import type { Attachment, Port } from "./peripherals.js";

export const PERIPHERAL_NAME = /^[A-Za-z0-9_:.-]{1,64}$/;

/** An attachment that reaches its peripheral along a cable, and so sees that cable's other peripherals. */
export interface RemoteAttachment extends Attachment {
  readonly cable: ReadonlyMap<string, Peripheral>;
}

/** A model that needs to know which computers are connected to it. */
export class Device {
  readonly attachments = new Set<Attachment>();

  /** Called when a running computer gains it, and at each boot. */
  attach(attachment: Attachment): void {
    this.attachments.add(attachment);
  }

  /** Called with the same attachment when the computer loses it, and at each shutdown. */
  detach(attachment: Attachment): void {
    this.attachments.delete(attachment);
  }

  /** What has to outlive the process when a connected computer hibernates, as plain data. */
  save?(attachment: Attachment): unknown;
  /** Takes that back, just after `attach`. `shift` turns a saved time of the clock into a present one. */
  restore?(attachment: Attachment, state: unknown, shift: number): void;
  /** The further peripherals that a computer can call through this one. */
  declare readonly remotes?: ReadonlyMap<string, Port>;

  /** Writes what it holds to its shelf as the site is saved, if that is too slow to do at each change. */
  store?(): void;

  /** Lets go of timers and files, once the device is removed for good. */
  close(): void {}

  /** Queues an event on every connected computer, with that computer's name for the device first. */
  protected announce(event: string, ...args: HostValue[]): void {
    for (const { computer, name } of this.attachments) computer.queueEvent(event, name, ...args);
  }
}

/** The state that a peripheral's functions are bound to. */
export interface Access<Model> {
  readonly model: Model;
  readonly attachment: Attachment;
}

/** A model, joined to the functions that Lua may call on it. Several computers may be connected to it at once. */
export class Peripheral {
  /** The model, if it is one that hears of its computers. */
  readonly device: Device | undefined;

  /** @param types The main type, then any others. */
  constructor(
    readonly types: readonly string[],
    readonly model: unknown,
    readonly bind: (attachment: Attachment) => BoundApi,
  ) {
    this.device = model instanceof Device ? model : undefined;
  }
}

export const peripheralOf = <Model>(types: readonly string[], model: Model, api: Api<Access<Model>>): Peripheral =>
  new Peripheral(types, model, (attachment) => api.bind({ model, attachment }));

/** The model of another peripheral that is reached the same way: on the same computer, or along the same cable. */
export function findNear(attachment: Attachment | RemoteAttachment, name: string, role: "Source" | "Target"): unknown {
  const peripheral = ("cable" in attachment ? attachment.cable : attachment.computer.peripherals).get(name);
  if (!peripheral) throw new LuaError(`${role} '${name}' does not exist`);
  return peripheral.model;
}
