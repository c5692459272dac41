/** The breakpoints that the user has set. An editor may set them before there is anything to run. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { encodeUtf8 } from "../../base/bytes.js";
import { messageOf } from "../../base/errors.js";
import { linesWithStops } from "../../lua/index.js";
import type { Origin } from "./course.js";
import { fileNameOf } from "./sources.js";
import { Tally } from "./tally.js";

export type Terms = Pick<DebugProtocol.SourceBreakpoint, "condition" | "hitCondition" | "logMessage">;

export interface Breakpoint {
  readonly id: number;
  readonly terms: Terms;
  readonly tally: Tally | undefined;
}

interface FileBreakpoints {
  /** The last part of the file's name. */
  readonly name: string;
  readonly lines: ReadonlyMap<number, readonly Breakpoint[]>;
}

export const ERROR_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  { filter: "uncaught", label: "Uncaught errors", default: true },
  { filter: "caught", label: "Caught errors" },
  { filter: "event", label: "Events", supportsCondition: true, conditionDescription: "Names, such as: redstone, key" },
];

/** For editors that cannot give a filter a condition, a function breakpoint of this form names an event. */
const EVENT_PREFIX = /^event:\s*/;

export class Choices {
  /** By `Origin.key`. */
  readonly files = new Map<string, FileBreakpoints>();
  readonly functions = new Map<string, Breakpoint>();
  onCaught = false;
  onUncaught = false;
  /** Names of events, as bytes. */
  private filteredEvents: readonly string[] = [];
  private namedEvents: readonly string[] = [];
  private lastId = 0;

  /** @param stepNow Hits are counted from the step at which a breakpoint is set. */
  constructor(private readonly stepNow: () => number) {}

  get all(): Breakpoint[] {
    const onLines = [...this.files.values()].flatMap(({ lines }) => [...lines.values()].flat());
    return [...onLines, ...this.functions.values()];
  }

  hasEvent(name: string): boolean {
    return this.filteredEvents.includes(name) || this.namedEvents.includes(name);
  }

  /** One on a line with no code moves down to the next that has some. One that is set again keeps its count. */
  setLines(origin: Origin, wanted: readonly DebugProtocol.SourceBreakpoint[]): DebugProtocol.Breakpoint[] {
    const text = origin.read();
    const possible = text === undefined ? undefined : linesWithStops(text, origin.name);
    const before = this.files.get(origin.key)?.lines;
    const lines = new Map<number, Breakpoint[]>();
    this.files.set(origin.key, { name: fileNameOf(origin.name), lines });
    return wanted.map((terms) => {
      const line = possible ? possible.find((each) => each >= terms.line) : terms.line;
      if (line === undefined) return { verified: false, line: terms.line, message: "There is no code from here on." };
      const place = (made: Breakpoint): unknown => lines.set(line, [...(lines.get(line) ?? []), made]);
      return { line, ...this.make(terms, before?.get(line), place) };
    });
  }

  setFunctions(wanted: readonly DebugProtocol.FunctionBreakpoint[]): DebugProtocol.Breakpoint[] {
    const before = new Map(this.functions);
    this.functions.clear();
    this.namedEvents = wanted.flatMap(({ name }) =>
      EVENT_PREFIX.test(name) ? encodeUtf8(name.replace(EVENT_PREFIX, "")) : [],
    );
    return wanted.map((terms) => {
      if (EVENT_PREFIX.test(terms.name)) return { verified: true };
      const name = terms.name.trim().replace(":", ".");
      const earlier = before.get(name);
      return this.make(terms, earlier && [earlier], (made) => this.functions.set(name, made));
    });
  }

  setFilters({ filters, filterOptions = [] }: DebugProtocol.SetExceptionBreakpointsArguments): void {
    const chosen = [...filters, ...filterOptions.map(({ filterId }) => filterId)];
    this.onCaught = chosen.includes("caught");
    this.onUncaught = chosen.includes("uncaught");
    this.filteredEvents = filterOptions.flatMap(({ filterId, condition }) =>
      filterId === "event" ? (condition?.match(/[^\s,"']+/g)?.map(encodeUtf8) ?? []) : [],
    );
  }

  make(
    terms: Terms,
    earlier: readonly Breakpoint[] = [],
    place: (made: Breakpoint) => unknown,
  ): DebugProtocol.Breakpoint {
    const { condition, hitCondition, logMessage } = terms;
    const same = earlier.find(
      ({ terms: old }) =>
        old.condition === condition && old.hitCondition === hitCondition && old.logMessage === logMessage,
    );
    try {
      const tally = hitCondition?.trim() ? new Tally(hitCondition, this.stepNow()) : undefined;
      const breakpoint = same ?? { id: ++this.lastId, terms, tally };
      place(breakpoint);
      return { id: breakpoint.id, verified: true };
    } catch (error) {
      return { verified: false, message: messageOf(error) };
    }
  }
}
