/** The trees of values that an editor unfolds while a run is stopped. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { decodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import {
  Closure,
  functionNameOf,
  type HostValue,
  lineOf,
  localVariables,
  Parcel,
  showKey,
  showValue,
  Table,
  Thread,
  upvalueVariables,
  type Value,
  type Variable,
} from "../../lua/index.js";
import { describeData, entriesOfData } from "../../site/plain-data.js";
import type { Course, Subject } from "./course.js";
import { settingOf } from "./looking.js";
import { shownCalls } from "./stack.js";
import type { Focus, IsShown } from "./stepping.js";

/** What a reference stands for. */
export type Container = { readonly subject: Subject } & (
  | { readonly locals: Focus }
  /** With `range`, only those of its entries. */
  | { readonly object: Table | Closure | Thread; readonly range?: readonly [start: number, end: number] }
  | { readonly data: HostValue }
);

/** One line of a container. */
export interface Member extends Partial<Pick<Variable, "set">> {
  readonly name: string;
  /** Its key, in a table. */
  readonly key?: Value;
  readonly value?: Value;
  /** In place of a value. */
  readonly container?: Container;
  readonly summary?: string;
}

/** More entries than this that are not a list are shown in groups. The editor pages lists by itself. */
const GROUP = 500;

const PAGED_LIST = 100;

const memberOf = ({ name, get, set }: Variable): Member => ({ name: decodeUtf8(name), value: get(), set });

export class Variables {
  private readonly containers: Container[] = [];
  private base = 1;

  constructor(
    private readonly course: Course,
    private readonly isShown: IsShown,
  ) {}

  /** References are not used again, so that a late request for an old one gets nothing wrong. */
  reset(): void {
    this.base += this.containers.splice(0).length;
  }

  containerAt(reference: number): Container {
    const container = this.containers[reference - this.base];
    if (!container) throw new UsageError("That variable is from before the program last moved.");
    return container;
  }

  scopesOf(subject: Subject, focus: Focus | undefined): DebugProtocol.Scope[] {
    const scope = (name: string, container: Container): DebugProtocol.Scope => ({
      name,
      variablesReference: this.refer(container),
      expensive: false,
    });
    const own = focus && [
      { ...scope("Locals", { subject, locals: focus }), presentationHint: "locals" },
      scope("Upvalues", { subject, object: focus.call.fn }),
    ];
    const globals =
      subject.machine && scope("Globals", { subject, object: settingOf(subject, focus, this.isShown).environment });
    const surroundings = subject.surroundings?.() ?? {};
    const rest = Object.entries(surroundings).map(([name, data]) => scope(name, { subject, data: data() }));
    return [...(own ?? []), ...(globals ? [globals] : []), ...rest];
  }

  list({ variablesReference, filter, start = 0, count }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    const container = this.containerAt(variablesReference);
    const { subject } = container;
    const table =
      "object" in container && container.object instanceof Table && !container.range ? container.object : undefined;
    const length = table?.length() ?? 0;
    const listed = filter === "named" ? 0 : length;
    const end = count ? start + count : Infinity;
    const elements = Array.from({ length: Math.max(0, Math.min(listed, end) - start) }, (_, index) =>
      this.entryOf(table as Table, start + index + 1),
    );
    const named = filter === "indexed" || end <= listed ? [] : this.membersOf(container);
    return [...elements, ...named.slice(Math.max(0, start - listed), end - listed)].map((member) => ({
      name: member.name,
      ...(member.container
        ? { value: member.summary ?? "", variablesReference: this.refer(member.container) }
        : member.summary === undefined
          ? this.describe(member.value, subject)
          : { value: member.summary, variablesReference: 0 }),
    }));
  }

  /** Finds a line by the name that it was shown with. */
  memberNamed(container: Container, name: string): Member {
    const index = /^\[(\d+)\]$/.exec(name)?.[1];
    if ("object" in container && container.object instanceof Table && index !== undefined) {
      return this.entryOf(container.object, Number(index));
    }
    const member = this.membersOf(container).find((each) => each.name === name);
    if (!member) throw new UsageError(`There is no variable named ${name} there.`);
    return member;
  }

  describe(value: Value, subject: Subject): Omit<DebugProtocol.Variable, "name"> {
    const type = typeof value === "object" ? value.type : value === undefined ? "nil" : typeof value;
    const isHidden = value instanceof Closure && subject.isConfined && !this.course.isOwn(value.prototype.chunk.name);
    const object = value instanceof Table || value instanceof Thread || value instanceof Closure ? value : undefined;
    const length = value instanceof Table ? value.length() : 0;
    return {
      type,
      value: isHidden ? "function (built in)" : showValue(value),
      variablesReference: object && !isHidden ? this.refer({ subject, object }) : 0,
      ...(length > PAGED_LIST && { indexedVariables: length }),
    };
  }

  private refer(container: Container): number {
    return this.base + this.containers.push(container) - 1;
  }

  private entryOf(table: Table, key: Value): Member {
    const set = table.isReadOnly ? undefined : (value: Value): void => table.set(key, value);
    return { name: showKey(key), key, value: table.get(key), set };
  }

  /** All but the elements of a list. */
  private membersOf(container: Container): Member[] {
    const { subject } = container;
    if ("data" in container) {
      return entriesOfData(container.data).map(([name, data]) => {
        const hasParts = entriesOfData(data).length > 0 || data instanceof Parcel;
        return { name, summary: describeData(data), container: hasParts ? { subject, data } : undefined };
      });
    }
    if ("locals" in container) {
      const { call } = container.locals;
      const extra = call.varargs().map((value, index) => ({ name: `...[${index + 1}]`, value }));
      return [...localVariables(call).map(memberOf), ...extra];
    }
    const { object, range } = container;
    if (object instanceof Table) return this.fieldsOf(object, subject, range);
    if (object instanceof Closure)
      return upvalueVariables(object).flatMap((each) => (each.name === "_ENV" ? [] : memberOf(each)));
    return shownCalls(object, this.isShown).map((locals) => {
      const { prototype } = locals.call.fn;
      const summary = `${prototype.chunk.shortName}:${lineOf(prototype, locals.call.pc)}`;
      return { name: functionNameOf(prototype) ?? "?", summary: decodeUtf8(summary), container: { subject, locals } };
    });
  }

  private fieldsOf(table: Table, subject: Subject, range: readonly [number, number] | undefined): Member[] {
    const length = table.length();
    const keys: Value[] = [];
    for (const [key] of table.entries()) {
      if (typeof key !== "number" || !Number.isInteger(key) || key < 1 || key > length) keys.push(key);
    }
    const [start, end] = range ?? [0, keys.length];
    // A script cannot get at a metatable that hides behind `__metatable`.
    const meta = range || (subject.isConfined && table.meta?.get("__metatable") !== undefined) ? undefined : table.meta;
    const last = meta ? [{ name: "(metatable)", value: meta }] : [];
    if (end - start <= GROUP) {
      const fields = keys.slice(start, end).map((key) => this.entryOf(table, key));
      return [...fields.sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true })), ...last];
    }
    const size = Math.max(GROUP, Math.ceil((end - start) / GROUP));
    const groups = Array.from({ length: Math.ceil((end - start) / size) }, (_, index): Member => {
      const part = [start + index * size, Math.min(end, start + (index + 1) * size)] as const;
      return { name: `(entries ${part[0] + 1} to ${part[1]})`, container: { subject, object: table, range: part } };
    });
    return [...groups, ...last];
  }
}
