import type { Api, BoundApi, HostValue } from "../lua/index.js";
import type { Attachment, Peripheral, Port } from "./index.js";

export const PERIPHERAL_NAME = /^[A-Za-z0-9_:.-]{1,64}$/;

/** An attachment that reaches its peripheral along a cable, and so sees that cable's other peripherals. */
export interface RemoteAttachment extends Attachment {
  readonly cable: { get(name: string): Peripheral | undefined };
}

/** A model that needs to know which computers are connected to it. */
export class Device {
  readonly attachments = new Set<Attachment>();

  attach(attachment: Attachment): void {
    this.attachments.add(attachment);
  }

  detach(attachment: Attachment): void {
    this.attachments.delete(attachment);
  }

  /** See `Peripheral` for these three. */
  save?(attachment: Attachment): unknown;
  restore?(attachment: Attachment, state: unknown, shift: number): void;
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

/** A model, joined to the functions that Lua may call on it. */
export class ModelPeripheral implements Peripheral {
  constructor(
    readonly types: readonly string[],
    readonly model: unknown,
    private readonly bind: (attachment: Attachment) => BoundApi,
  ) {}

  attach(attachment: Attachment): BoundApi {
    this.device?.attach(attachment);
    return this.bind(attachment);
  }

  detach(attachment: Attachment): void {
    this.device?.detach(attachment);
  }

  get remotes(): ReadonlyMap<string, Port> | undefined {
    return this.device?.remotes;
  }

  save(attachment: Attachment): unknown {
    return this.device?.save?.(attachment);
  }

  restore(attachment: Attachment, state: unknown, shift: number): void {
    this.device?.restore?.(attachment, state, shift);
  }

  private get device(): Device | undefined {
    return this.model instanceof Device ? this.model : undefined;
  }
}

export const peripheralOf = <Model>(types: readonly string[], model: Model, api: Api<Access<Model>>): Peripheral =>
  new ModelPeripheral(types, model, (attachment) => api.bind({ model, attachment }));

export const modelOf = (peripheral: Peripheral | undefined): unknown =>
  peripheral instanceof ModelPeripheral ? peripheral.model : undefined;

export function closePeripheral(peripheral: Peripheral): void {
  const model = modelOf(peripheral);
  if (model instanceof Device) model.close();
}

/** Another peripheral that can be reached the same way: on a side of the same computer, or along the same cable. */
export const findNear = (attachment: Attachment | RemoteAttachment, name: string): Peripheral | undefined =>
  ("cable" in attachment ? attachment.cable : attachment.computer.peripherals).get(name);
