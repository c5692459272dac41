/**
 * How a snapshot finds a class again. Its name is not enough: a game may have two classes called `Unit`, and a script
 * that was given one must never come back with the members of the other.
 */
import type { ClassDefinition, LuaClass } from "./declarations.js";

type AnyClass = LuaClass<object>;

export interface SavedClass {
  readonly name: string;
  /** A snapshot that was made without them matches no class but the only one of its name. */
  readonly members?: string;
  /** Whether another class had the name too. */
  readonly isShared?: boolean;
}

/** By name, and then by source. A definition that is run again, as for each match, takes the place of its last run. */
const defined = new Map<string, Map<string, AnyClass>>();

const PARTS = ["methods", "getters", "setters", "metamethods"] as const;

const entriesOf = (definition: ClassDefinition<never>): [string, object][] =>
  PARTS.flatMap((part) =>
    Object.entries(definition[part] ?? {}).map(([name, member]): [string, object] => [`${part}.${name}`, member]),
  );

export const membersOf = ({ definition }: AnyClass): string =>
  entriesOf(definition)
    .map(([name]) => name)
    .sort()
    .join(" ");

export function noteClass(kind: AnyClass): void {
  const source = entriesOf(kind.definition).map(
    ([name, member]) => `${name} ${"body" in member ? member.body : member}`,
  );
  defined.set(kind.name, (defined.get(kind.name) ?? new Map()).set(source.join("\n"), kind));
}

export const classesNamed = (name: string): AnyClass[] => [...(defined.get(name)?.values() ?? [])];

export const definedClasses = (): AnyClass[] => [...defined.keys()].flatMap(classesNamed);

export const saveClass = (kind: AnyClass): SavedClass => ({
  name: kind.name,
  members: membersOf(kind),
  isShared: classesNamed(kind.name).length > 1,
});

/** Nothing if there is no class of that name, or it is not certain which was meant. */
export function findClass({ name, members, isShared }: SavedClass, named = classesNamed(name)): AnyClass | undefined {
  const candidates = named.length === 1 && !isShared ? named : named.filter((kind) => membersOf(kind) === members);
  return candidates.length === 1 ? candidates[0] : undefined;
}
