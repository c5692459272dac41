import { KEYS, type KeyName } from "../../computer/terminal/index.js";
import type { ComputerView } from "../../protocol/site-view.js";
import type { KeyInput } from "./raw/index.js";

/** Longer than the gap between a held key's repeats, and shorter than that between two strokes of one finger. */
const HOLD_MS = 100;
/** Keys that come closer together than any keyboard repeats them were sent by a program, or bunched by a network. */
const SHORTEST_REPEAT_MS = 10;

const MODIFIERS = [
  ["ctrl", "leftCtrl"],
  ["alt", "leftAlt"],
  ["shift", "leftShift"],
] as const;

/**
 * Gives a computer the events it would get in the game: each key goes down, may repeat, and comes up.
 *
 * Most terminals report only that something was typed. Then the modifiers are pressed first, and all come up when
 * the key stops repeating or another is typed.
 */
export class Keyboard {
  private computer: ComputerView | undefined;
  /** In the order they went down. */
  private down: KeyName[] = [];
  private tap: { keys: string; at: number; timer: NodeJS.Timeout } | undefined;
  /** When the keys that are being handled were read. They came together, however long each takes. */
  private readAt: number | undefined;

  send(computer: ComputerView, input: KeyInput): void {
    const { action, name } = input;
    if (name === "escape") return;
    if (computer.id !== this.computer?.id) this.releaseAll();
    this.computer = computer;
    if (action === "tap") this.pressForAMoment(input, name);
    else if (name && action === "release") this.release(name);
    else if (name) this.press(name);
    for (const text of input.text ?? "") computer.send({ type: "char", text });
  }

  /** For when the keyboard leaves the computer, which would otherwise never see its keys come up. */
  releaseAll(): void {
    clearTimeout(this.tap?.timer);
    this.tap = undefined;
    for (const name of this.down.toReversed()) this.release(name);
  }

  private pressForAMoment(input: KeyInput, key: KeyName | undefined): void {
    const modifiers = MODIFIERS.filter(([flag]) => input[flag]).map(([, name]) => name);
    const keys = [...modifiers, key].join();
    this.readAt ??= performance.now();
    const at = this.readAt;
    queueMicrotask(() => {
      this.readAt = undefined;
    });
    if (this.tap?.keys === keys && at - this.tap.at >= SHORTEST_REPEAT_MS) clearTimeout(this.tap.timer);
    else this.releaseAll();
    if (!key) return;
    for (const name of modifiers) if (!this.down.includes(name)) this.press(name);
    this.press(key);
    this.tap = { keys, at, timer: setTimeout(() => this.releaseAll(), HOLD_MS) };
  }

  private press(name: KeyName): void {
    const repeat = this.down.includes(name);
    if (!repeat) this.down.push(name);
    this.computer?.send({ type: "key", key: KEYS[name], repeat });
  }

  private release(name: KeyName): void {
    if (!this.down.includes(name)) return;
    this.down = this.down.filter((other) => other !== name);
    this.computer?.send({ type: "key_up", key: KEYS[name] });
  }
}
