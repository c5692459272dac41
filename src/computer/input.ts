/** What a person at a keyboard can do to a computer. It is plain data, so it can come over a network. */

import type { HostValue } from "../lua/index.js";
import type { Computer } from "./computer.js";
import { keyForCharacter, typedBytes } from "./terminal/index.js";

/** Text is Unicode, and cells count from 1. On a screen in a graphics mode, places are pixels and count from 0. */
export type Input =
  | { readonly type: "key"; readonly key: number; readonly repeat?: boolean }
  | { readonly type: "key_up"; readonly key: number }
  | { readonly type: "char" | "paste"; readonly text: string }
  | ({ readonly type: "mouse_click" | "mouse_up" | "mouse_drag"; readonly button: number } & Cell)
  | ({ readonly type: "mouse_scroll"; readonly direction: number } & Cell)
  /** With `sparesShell`, a shell that is at its prompt stays. */
  | { readonly type: "terminate"; readonly sparesShell?: boolean };

interface Cell {
  readonly x: number;
  readonly y: number;
}

/** Queues the event for an input, by the game's rules: a basic computer has no mouse, and a paste is one line. */
export function sendInput(computer: Computer, input: Input): void {
  switch (input.type) {
    case "key":
      // A `terminate` that is still in the queue keeps its meaning.
      computer.processor.sparesShell &&= computer.processor.hasTerminate;
      computer.queueEvent("key", input.key, input.repeat ?? false);
      break;
    case "key_up":
      computer.queueEvent("key_up", input.key);
      break;
    case "char":
      for (const byte of typedBytes(input.text)) computer.queueEvent("char", byte);
      break;
    case "paste": {
      const [line] = input.text.slice(0, computer.settings.pasteLength).split(/[\r\n]/, 1);
      const bytes = typedBytes(line);
      if (bytes !== "") computer.queueEvent("paste", bytes);
      break;
    }
    case "terminate":
      computer.processor.sparesShell = input.sparesShell ?? false;
      computer.processor.hasTerminate = computer.queueEvent("terminate");
      break;
    default:
      if (!computer.colour) break;
      computer.pointer = { x: input.x, y: input.y };
      computer.queueEvent(input.type, input.type === "mouse_scroll" ? input.direction : input.button, input.x, input.y);
  }
}

/** The events of pressing and releasing the key that types one byte. */
export function keystrokesOf(byte: string): [name: string, ...args: HostValue[]][] {
  const key = keyForCharacter(byte);
  const typed: [string, string][] = byte === "\n" || byte === "\t" ? [] : [["char", byte]];
  return key === undefined ? typed : [["key", key, false], ...typed, ["key_up", key]];
}

export function typeByte(computer: Computer, byte: string): void {
  for (const event of keystrokesOf(byte)) computer.queueEvent(...event);
}
