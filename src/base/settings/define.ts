/** How a setting is declared. */

export interface Setting<Type> {
  readonly default: Type;
  /** What it accepts, in words that follow "must be". */
  readonly expected: string;
  accepts(value: unknown): boolean;
  /** The value that text on a command line stands for, or else the text itself. */
  read(text: string): unknown;
}

export type SettingGroup = Readonly<Record<string, Setting<unknown>>>;

export type ValuesOf<Group extends SettingGroup> = { readonly [Name in keyof Group]: Group[Name]["default"] };

const numeric =
  (noun: string, isOfKind: (value: unknown) => boolean) =>
  (value: number, min = 0, max = Number.MAX_SAFE_INTEGER): Setting<number> => ({
    default: value,
    expected: `a ${noun} ${max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`}`,
    accepts: (given) => isOfKind(given) && Number(given) >= min && Number(given) <= max,
    read: (text) => (text !== "" && Number.isFinite(Number(text)) ? Number(text) : text),
  });

export const setting = {
  whole: numeric("whole number", Number.isInteger),
  number: numeric("number", Number.isFinite),
  boolean: (value: boolean): Setting<boolean> => ({
    default: value,
    expected: "true or false",
    accepts: (given) => typeof given === "boolean",
    read: (text) => (text === "true" || text === "false" ? text === "true" : text),
  }),
  list: (): Setting<readonly string[]> => ({
    default: [],
    expected: "a list of strings",
    accepts: (given) => Array.isArray(given) && given.every((item) => typeof item === "string" && item !== ""),
    read: (text) => text.split(/\s*,\s*/).filter((item) => item !== ""),
  }),
};
