/** Readers for the values of options. Commander puts the option's name before their errors. */
import { type Command, InvalidArgumentError } from "commander";
import { MAX_TERMINAL_SIDE, type Size } from "../../computer/terminal/index.js";
import type { SettingOptions } from "./settings.js";

/** A command to add a group of options to, whatever its arguments are. */
export type AnyCommand = Command<unknown[]>;

/** The values of the options that a function declares, and of those for settings, which every command has. */
export type OptionsOf<Declare extends (command: never) => AnyCommand> = SettingOptions &
  Switchable<ReturnType<ReturnType<Declare>["opts"]>>;

/** A switch is true or absent on a command line, but other callers may say false. */
type Switchable<Options> = { readonly [Name in keyof Options]: true extends Options[Name] ? boolean : Options[Name] };

/** Makes an option repeatable. */
export const collect = (value: string, earlier: readonly string[] = []): readonly string[] => [...earlier, value];

/** A repeatable option of the form `NAME=VALUE`, split at the first `=`. */
export const collectPairs =
  (example: string) =>
  (text: string, earlier: readonly Pair[] = []): Pair[] => {
    const split = text.indexOf("=");
    if (split < 1) throw new InvalidArgumentError(`Write it like ${example}.`);
    return [...earlier, [text.slice(0, split), text.slice(split + 1)]];
  };

export type Pair = readonly [name: string, value: string];

export const wholeNumber =
  (min: number, max: number) =>
  (text: string): number => {
    if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };

export function seconds(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds above 0, such as 10 or 0.5.");
}

export function screenSize(text: string): Size {
  const [width, height] = (/^(\d+)[x×](\d+)$/i.exec(text) ?? []).slice(1).map(Number);
  if ([width, height].every((side) => side >= 1 && side <= MAX_TERMINAL_SIDE)) return { width, height };
  throw new InvalidArgumentError(`Write it like 51x19, with sides from 1 to ${MAX_TERMINAL_SIDE}.`);
}
