/** What a debugger needs of the thing that it debugs: a site, a match, or a game's sandbox. */
import type { HostValue, Machine, Prototype, Setting, Table, Thread, Trap } from "../../lua/index.js";

/** Where some code came from. */
export interface Origin {
  /** The same for the same file, whoever runs it. */
  readonly key: string;
  readonly name: string;
  /** The file of the host, if it is one. */
  readonly path?: string;
  /** The text that was run, as bytes, if it can still be had. */
  read(): string | undefined;
}

/** A computer or a script. The editor calls it a thread. */
export interface Subject extends Pick<Setting, "onlyReads" | "run"> {
  readonly id: number;
  readonly name: string;
  readonly machine: Machine | undefined;
  /** The innermost coroutine of what it is running. */
  readonly thread: Thread | undefined;
  /** For code that has no `_ENV`. */
  readonly globals: Table | undefined;
  /** Whether its user may see only what its script can reach. */
  readonly isConfined: boolean;
  originOf(chunkName: string): Origin;
  /** What else there is to show, by the name of its scope. */
  surroundings?(): Readonly<Record<string, () => HostValue>>;
}

/** One moment of a run, which is the same in every replay. */
export interface Position {
  /** The step in progress, or without `within` the next. */
  readonly step: number;
  readonly within?: {
    readonly subject: number;
    /** Used since the step began. */
    readonly fuel: number;
    readonly prototype: Prototype | undefined;
    readonly pc: number;
    /** Returning from a recursion costs no fuel, so this tells its levels apart. */
    readonly depth: number;
    readonly isError: boolean;
  };
}

/** How a course tells the debugger what happens as it advances. */
export interface Driver {
  readonly trap: Trap;
  /** A subject is about to run. */
  turnBegins(subject: number): void;
  takes(subject: number, event: string): void;
  /** The trap has halted the subject that is running. Answers whether to stay there. */
  halted(): boolean;
}

export type Arrival = "stopped" | "reached" | "ended";

export interface Course {
  /** The number of the step in progress, or else of the next. */
  readonly step: number;
  /** The fuel that the running subject has used in this step. */
  readonly fuel: number;
  readonly past?: Past;
  /** In a game that must not be held up: changes whenever conditions get a new allowance of fuel. */
  readonly tick?: number;
  subjects(): Subject[];
  /** Whether a chunk is the user's, and not the ROM's or the game's. */
  isOwn(chunkName: string): boolean;
  /** Runs until the driver stays at a halt, step `until` is next, or there is no more. */
  advance(until: number): Promise<Arrival>;
  /** Ends `advance` as `reached`, as soon as a step ends. */
  interrupt(): void;
  /** Called when it has come to rest, and before it runs in the user's sight. */
  show?(): void;
  /** Takes a line of text while it runs. */
  type?(line: string): void;
  close(): void;
}

/** For a course that can be run again. */
export interface Past {
  /** The earliest step that it can go back to. */
  readonly first: number;
  /** The last step, up to this one, that it is quick to go back to. */
  landmark(step: number): number;
  /** Goes back to that one. Every object of Lua's is replaced. */
  rewind(step: number): void;
  /** Makes a landmark when this step is next, if getting there has been slow. */
  prepareFor?(step: number): void;
  /** Where to start, to see about the last `fuel` that a subject used before a position. */
  before(position: Position, subject: number, fuel: number): { readonly step: number; readonly fuel: number };
  /** Forgets what lies ahead, because something is about to be changed. */
  cut(): void;
  /** After `advance` has thrown: answers whether going back further may get round the error. */
  recover?(error: unknown): boolean;
  /** A subject's double as it is now, in a copy of its world. It lasts until the course next moves. */
  copyOf?(subject: number): Subject;
}

export interface Reporter {
  print(text: string, category: "stdout" | "stderr" | "console"): void;
  /** The run is over, with this exit status. */
  exited(status: number): void;
  subjectsChanged(): void;
}
