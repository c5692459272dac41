/** The doc comments of `apis/`, which the build saves because the package does not ship that source. */
import { packagePath } from "../../node/paths.js";

export type Entries = Record<string, { readonly doc: string; readonly params: readonly string[] }>;

/** By API, then by function. */
export type Manual = Record<string, Entries>;

export const manualPath = (): string => packagePath("dist/manual.json");
