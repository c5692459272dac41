/** Every type of peripheral. To add one, declare it with `defineDevice` in a file of this folder, and list it here. */
import type { z } from "zod";
import type { Computer, Peripheral } from "../../src/computer/index.js";
import { chestDevice } from "./chest.js";
import { commandBlockDevice } from "./command-block.js";
import { computerDevice } from "./computer.js";
import type { DeviceDefinition, DeviceSite, OptionsOf, Placement } from "./define.js";
import { driveDevice } from "./drive.js";
import { energyDevice } from "./energy.js";
import { luaDevice } from "./lua/index.js";
import { enderModemDevice, modemDevice } from "./modem.js";
import { monitorDevice } from "./monitor.js";
import { printerDevice } from "./printer.js";
import { redstoneRelayDevice } from "./redstone-relay.js";
import { speakerDevice } from "./speaker.js";
import { tankDevice } from "./tank.js";
import { wiredModemDevice } from "./wired-modem.js";
import { workbenchDevice } from "./workbench.js";

const LIST = [
  monitorDevice,
  modemDevice,
  enderModemDevice,
  wiredModemDevice,
  driveDevice,
  printerDevice,
  speakerDevice,
  redstoneRelayDevice,
  chestDevice,
  energyDevice,
  tankDevice,
  computerDevice,
  commandBlockDevice,
  workbenchDevice,
  luaDevice,
] as const;

type SpecOf<Device> =
  Device extends DeviceDefinition<infer Type, infer Shape, infer _>
    ? { readonly type: Type } & (keyof Shape extends never ? unknown : OptionsOf<Shape>)
    : never;

/** A peripheral's type, and its options. */
export type PeripheralSpec = SpecOf<(typeof LIST)[number]>;

type AnyDevice = DeviceDefinition<string, z.ZodRawShape, z.ZodRawShape>;

export const DEVICES = LIST as readonly unknown[] as readonly AnyDevice[];

export const deviceOf = (type: string): AnyDevice => DEVICES.find((device) => device.type === type) as AnyDevice;

/** A computer whose own programs can change what is attached to it. */
export interface Attacher {
  readonly site: DeviceSite;
  readonly computer: Computer;
  readonly attached: ReadonlyMap<string, { readonly spec: PeripheralSpec }>;
  /** What a pocket computer's owner carries, and could put on its back. */
  readonly spares: PeripheralSpec[];
  attach(name: string, spec: PeripheralSpec): void;
  /** Answers whether there was one. */
  detach(name: string): boolean;
}

export function buildPeripheral(spec: PeripheralSpec, placement: Placement<PeripheralSpec>): Peripheral {
  const earlier = placement.earlier?.type === spec.type ? placement.earlier : undefined;
  return deviceOf(spec.type).build(spec, { ...placement, earlier });
}

/** The same description, but if it has a path on the host, with what `change` makes of that. */
export function mapPath(spec: PeripheralSpec, change: (path: string, option: string) => string): PeripheralSpec {
  const { pathOption = "" } = deviceOf(spec.type);
  const path = (spec as Record<string, unknown>)[pathOption];
  return typeof path === "string" ? { ...spec, [pathOption]: change(path, pathOption) } : spec;
}
