/**
 * How a type of peripheral is declared. `--attach`, the schema of `moonrack.json`, `periphemu`, the server's `attach`
 * request and `moonrack types` are all derived from the declarations that `index.ts` lists.
 */
import type { z } from "zod";
import type { Settings } from "../../src/base/settings/index.js";
import type { HostFolders } from "../../src/computer/fs/index.js";
import type { Clock, Computer, Peripheral } from "../../src/computer/index.js";
import type { Api, Param } from "../../src/lua/index.js";
import type { BlockWorld } from "../../src/world/block-world.js";
import type { CommandHandler } from "../../src/world/commands.js";
import type { Medium } from "../../src/world/medium.js";
import type { Position } from "../../src/world/position.js";
import type { Shelves } from "../../src/world/shelves.js";
import type { TurtleQueue } from "../../src/world/turtle-queue.js";
import type { Cable } from "./cable.js";
import type { Disc } from "./drive.js";
import type { Fields } from "./fields.js";
import type { Ticker } from "./lua/ticker.js";
import type { ModemOptions } from "./modem.js";

/** What a device may reach of the site that it is in. */
export interface DeviceSite {
  readonly options: { readonly seed?: number };
  readonly settings: Settings;
  readonly clock: Clock;
  readonly world: BlockWorld;
  readonly shelves: Shelves;
  readonly medium: Medium;
  readonly commands: CommandHandler;
  readonly folders: HostFolders;
  readonly ticker: Ticker;
  readonly floppies: { get(name: number | string): Disc };
  /** Tells the person something, as Unicode text. */
  emit(type: "notice", notice: { readonly message: string; readonly isFailure?: boolean }): unknown;
  /** The cable with a name, which is made if need be. */
  cable(name: string): Cable;
  /** A computer as others see it. It is added if need be. */
  computerPeripheral(id: number): Peripheral;
  /** Switches a computer on for a script, which may have only so many added. */
  startForScript(id: number): void;
}

/** The computer that a device is attached to. */
export interface Carrier {
  readonly computer: Computer;
  readonly position: Position;
  /** The computer, as others see it. */
  readonly peripheral: Peripheral;
  readonly queue: TurtleQueue | undefined;
  readonly modems: Partial<ModemOptions> | undefined;
}

export interface Placement<Options = unknown> {
  readonly site: DeviceSite;
  /** The key under which it stores what it holds, on the shelf that its definition names. */
  readonly key: string;
  /** It has none on a cable, where only a device without `needsComputer` can be. */
  readonly carrier?: Carrier;
  /** The options that it had when it stored that, if they are known. */
  readonly earlier?: Options;
}

/** One call of `periphemu.create`. */
export interface Emulation {
  readonly site: DeviceSite;
  readonly name: string;
  /** One of the arguments after the type, counted from 1. */
  argument<Type>(index: number, param: Param<Type>): Type | undefined;
}

export type OptionsOf<Shape extends z.ZodRawShape> = z.infer<z.ZodObject<Shape>>;

export interface DeviceDefinition<Type extends string, Shape extends z.ZodRawShape, Wire extends z.ZodRawShape> {
  readonly type: Type;
  /** What it is, for the manual. */
  readonly doc: string;
  /** Its methods, with their documentation, unless each one has its own. */
  readonly api?: Api<never>;
  readonly needsComputer?: boolean;
  /** Where it stores what it holds. That is removed with it. */
  readonly shelf?: string;
  /** It is a function so that zod, which is slow to load, is loaded only when there is something to check. */
  options?(fields: Fields): Shape;
  /** The option that may be a path on the host. Whoever gave it must be allowed to reach that. */
  readonly pathOption?: string;
  /** How `--attach SIDE=TYPE:DETAIL` reads the detail. */
  readonly detail?: { readonly example: string; readonly usual?: string; read(text: string): OptionsOf<Shape> };
  /** The options that the further arguments of `periphemu.create` stand for. */
  emulate?(call: Emulation): OptionsOf<Shape>;
  /** Present if a server's users may attach it. It has the fields of their request, and what those stand for. */
  readonly remote?: {
    fields?(fields: Fields): Wire;
    /** Throws `UsageError` for a request that is past a limit. */
    check?(request: OptionsOf<Wire>, settings: Settings): void;
    /** The limits may have been lowered since it was checked, and the device must still be there. */
    read?(request: OptionsOf<Wire>, settings: Settings): OptionsOf<Shape>;
  };
  /** The peripheral's `save` and `restore` keep its state through hibernation. Throws `UsageError`. */
  build(options: OptionsOf<Shape>, placement: Placement<OptionsOf<Shape>>): Peripheral;
}

type None = Record<never, never>;

export const defineDevice = <
  const Type extends string,
  Shape extends z.ZodRawShape = None,
  Wire extends z.ZodRawShape = None,
>(
  definition: DeviceDefinition<Type, Shape, Wire>,
): DeviceDefinition<Type, Shape, Wire> => definition;
