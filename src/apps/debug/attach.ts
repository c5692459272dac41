/** `moonrack/debug`: lets a game's players debug their scripts from an editor. */
import type { Duplex } from "node:stream";
import { encodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import { DEFAULT_SETTINGS } from "../../base/settings/index.js";
import type { Sandbox } from "../../sandbox/index.js";
import type { Arrival, Course, Driver, Subject } from "./course.js";
import { isScriptsChunk, ScriptSubject } from "./script-subject.js";
import { converse } from "./serve.js";
import type { Target } from "./session.js";
import { fileNameOf } from "./sources.js";

export interface AttachOptions {
  /** What the editor calls the script. */
  readonly name?: string;
  /** The text of one of the script's files, for an editor that does not have it. */
  source?(file: string): string | undefined;
  /** Whether one of the game's functions changes nothing, so that the player may call it while looking. By default none. */
  onlyReads?(name: string): boolean;
  /** Lets the player set variables and run statements, which call the game's functions at no cost in fuel. */
  readonly mayChange?: boolean;
  /** For one expression or statement, and for all the conditions and log points of one tick. */
  readonly evaluationFuel?: number;
}

/** An editor that is attached to a sandbox. */
export interface Attachment {
  /** Meanwhile the sandbox ignores ticks, and its calls wait. A game may stand still too, or go on without it. */
  readonly isStopped: boolean;
  /** Ends the session. The script runs on, as it does when the editor leaves. */
  close(): void;
}

/** The game runs the script, so this only waits for it to halt. */
class AttachedCourse implements Course {
  readonly step = 0;
  readonly fuel = 0;
  readonly isOwn = isScriptsChunk;
  readonly subject: ScriptSubject;
  private arrive: (arrival: Arrival) => void = () => {};

  constructor(box: Sandbox, driver: Driver, { name = "script", source, onlyReads }: AttachOptions) {
    const read = (file: string): string | undefined => {
      const text = source?.(file);
      return text === undefined ? undefined : encodeUtf8(text);
    };
    this.subject = new ScriptSubject(box, driver, {
      ...{ id: 0, name, onlyReads, isConfined: true },
      originOf: (file) => ({ key: fileNameOf(file), name: file, read: () => read(file) }),
      onRun() {},
      onStop: () => this.arrive("stopped"),
    });
    this.subject.isHalted = true;
  }

  get tick(): number {
    return this.subject.box.parts.boundary.ticks.count;
  }

  subjects(): Subject[] {
    return [this.subject];
  }

  advance(): Promise<Arrival> {
    this.subject.isHalted = false;
    return new Promise((resolve) => {
      this.arrive = resolve;
    });
  }

  interrupt(): void {
    this.subject.isHalted = true;
    this.arrive("reached");
  }

  close(): void {
    this.subject.detach();
    this.arrive("ended");
  }
}

/**
 * Speaks the Debug Adapter Protocol on a stream, such as a socket, whose other end the game has checked to be the
 * script's owner. The editor sees only what the script itself can reach, and nothing of the host.
 */
export function attachDebugger(box: Sandbox, stream: Duplex, options: AttachOptions = {}): Attachment {
  const { evaluationFuel = DEFAULT_SETTINGS.evaluationFuel, mayChange = false } = options;
  let course: AttachedCourse | undefined;
  const target: Target = {
    request: "attach",
    open(args, driver) {
      if (box.parts.machine.engine !== "jit") throw new UsageError("Only the jit engine can be debugged.");
      if (box.parts.runner.supervisor) throw new UsageError("Another editor is attached to this script.");
      course = new AttachedCourse(box, driver, options);
      return {
        course,
        evaluationFuel,
        isReadOnly: !mayChange,
        stopOnEntry: (args as { stopOnEntry?: unknown }).stopOnEntry === true,
      };
    },
  };
  return {
    close: converse(target, stream, stream, () => stream.end()),
    get isStopped() {
      return course?.subject.isHalted ?? false;
    },
  };
}
