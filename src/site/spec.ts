/** Plain descriptions of computers and peripherals, whether from a project file, the command line or a script. */
import type { z } from "zod";
import type { computerSchema, peripheralSchema, projectSchema } from "./schema.js";

export type PeripheralSpec = z.infer<typeof peripheralSchema>;
export type ComputerSpec = z.infer<typeof computerSchema>;
export type Project = z.infer<typeof projectSchema>;

export type PeripheralType = PeripheralSpec["type"];
export type SpecOf<Type extends PeripheralType> = Extract<PeripheralSpec, { type: Type }>;

export const PERIPHERAL_NAME = /^[A-Za-z0-9_:.-]{1,64}$/;

/** The game keeps ids and amounts in 32 bits. */
export const LARGEST_NUMBER = 2 ** 31 - 1;
/** What a double chest holds. */
export const MOST_ITEMS = 54 * 64;
export const MOST_TANKS = 64;
