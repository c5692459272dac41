/** How a setting is declared. These are plain descriptions, so that reading a default never loads a validator. */

export type Rule =
  | { readonly type: "number"; readonly min: number; readonly max: number; readonly whole: boolean }
  | { readonly type: "boolean" }
  | { readonly type: "list" };

export interface Setting<Type> {
  readonly default: Type;
  readonly rule: Rule;
}

export type SettingGroup = Readonly<Record<string, Setting<unknown>>>;

export type ValuesOf<Group extends SettingGroup> = { readonly [Name in keyof Group]: Group[Name]["default"] };

const numeric =
  (whole: boolean) =>
  (value: number, min = 0, max = Number.MAX_SAFE_INTEGER): Setting<number> => ({
    default: value,
    rule: { type: "number", min, max, whole },
  });

export const setting = {
  whole: numeric(true),
  number: numeric(false),
  boolean: (value: boolean): Setting<boolean> => ({ default: value, rule: { type: "boolean" } }),
  list: (value: readonly string[] = []): Setting<readonly string[]> => ({ default: value, rule: { type: "list" } }),
};
