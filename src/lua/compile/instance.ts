/** Runs the compiler of `compiler/`. An instance has a memory of its own, and works on one source at a time. */

import { isomorphicEncode } from "@exodus/bytes/encoding-lite.js";
import { packageFiles } from "#assets";
import inJavaScript, { type Core, type Host } from "#compiler-core";
import { numeralValue } from "../library/numerals.js";
import { SECRET } from "../runtime/secret.js";
import type { Sliced } from "../runtime/sliced.js";
import { Header, WORD } from "./image-layout.js";
import type { Supervisor } from "./supervisor.js";

declare const WebAssembly: {
  readonly Module: new (binary: Uint8Array) => object;
  readonly Instance: new (module: object, imports: object) => { readonly exports: Core };
};

/** Bytes of source that are copied in between pauses. */
const COPIED_AT_ONCE = 131_072;

const KEPT_BYTES = 2 * 2 ** 20;

/** Asyncify's state when it is neither leaving the call stack nor entering it again. */
const RUNNING = 0;

const UTF16 = new TextDecoder("utf-16le");

/** It is null where there is none, or none is allowed. */
let module: object | null | undefined;

function instantiate(host: Host): Core {
  const imports = { "host.js": host };
  try {
    if (module === undefined) {
      module = null;
      const binary = packageFiles.read("dist/compiler-core.wasm");
      if (binary !== undefined) module = new WebAssembly.Module(binary);
    }
    if (module !== null) return new WebAssembly.Instance(module, imports).exports;
  } catch {
    // A content security policy or `--jitless` forbids it, or there is no address space for its memory.
  }
  return inJavaScript(imports);
}

export class Instance {
  private text = "";
  private supervisor: Supervisor | undefined = undefined;
  /** Where its call stack is while it is paused. */
  private room = 0;

  private readonly core = instantiate({
    pause: (room, size) => this.pause(room >>> 0, size),
    numeral: (start, end) => numeralValue(this.text.slice(start, end)) ?? Number.NaN,
    remainder: (dividend, divisor) => dividend % divisor,
    fail: (problem, line, near, offset) =>
      this.reportWork().fail(this.stringAt(problem), line, this.stringAt(near) || undefined, offset + 1),
    overspent: () => this.reportWork(),
  });

  /** Its memory never shrinks, and a stack overflow can leave it half way into a pause. */
  get isWorthKeeping(): boolean {
    return this.core.memory.buffer.byteLength <= KEPT_BYTES && this.core.asyncify_get_state() === RUNNING;
  }

  /** Gives the image, and the least `syntaxDepth` that allows the text. The supervisor throws if there is none. */
  *compile(text: string, supervisor: Supervisor): Sliced<{ image: Uint8Array; depth: number }> {
    const { core } = this;
    const start = core.prepare(text.length, SECRET, supervisor.effort, supervisor.room, supervisor.syntaxDepth);
    for (let done = 0; done < text.length; done += COPIED_AT_ONCE) {
      if (done > 0) yield;
      // The loop of `writeLatin1` would be done before V8 had optimised it.
      new Uint8Array(core.memory.buffer).set(isomorphicEncode(text.slice(done, done + COPIED_AT_ONCE)), start + done);
    }
    this.text = text;
    this.supervisor = supervisor;
    try {
      let image = core.compile() >>> 0;
      while (core.asyncify_get_state() !== RUNNING) {
        core.asyncify_stop_unwind();
        yield;
        core.asyncify_start_rewind(this.room);
        image = core.compile() >>> 0;
      }
      this.reportWork();
      const end = image + this.wordsAt(image, Header.Size)[Header.Words] * WORD;
      return { image: new Uint8Array(core.memory.buffer.slice(image, end)), depth: core.deepest.value };
    } finally {
      this.text = "";
      this.supervisor = undefined;
    }
  }

  /** It is called to start a pause, and again to end it. */
  private pause(room: number, size: number): void {
    if (this.core.asyncify_get_state() !== RUNNING) this.core.asyncify_stop_rewind();
    else {
      this.room = room;
      // Asyncify wants to be told there where the free part of the room starts and ends.
      this.wordsAt(room, 2).set([room + 2 * WORD, room + size]);
      this.core.asyncify_start_unwind(room);
    }
  }

  /** This throws if the work was more than the supervisor allows. */
  private reportWork(): Supervisor {
    const supervisor = this.supervisor as Supervisor;
    const { steps, bytes } = this.core;
    supervisor.spend(steps.value - bytes.value);
    supervisor.allocate(bytes.value);
    return supervisor;
  }

  private wordsAt(address: number, count: number): Uint32Array {
    return new Uint32Array(this.core.memory.buffer, address, count);
  }

  /** The word before a string is its length in bytes. */
  private stringAt(signed: number): string {
    const address = signed >>> 0;
    return UTF16.decode(new Uint8Array(this.core.memory.buffer, address, this.wordsAt(address - WORD, 1)[0]));
  }
}
