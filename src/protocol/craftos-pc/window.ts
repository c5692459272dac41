/** One window of a raw client: a computer's screen or a monitor, and what keys and the mouse do in it. */

import { fromUnicode, KEYS, type Terminal, type TerminalView, toUnicode } from "../../computer/terminal/index.js";
import type { ComputerView, MonitorView } from "../site-view.js";
import { KEY_OF_SCAN_CODE } from "./keys.js";
import type { Unpacker } from "./packets.js";

const KEY_FLAG = { release: 1, repeat: 2, ctrl: 4, character: 8 };
const MOUSE_KINDS = ["mouse_click", "mouse_up", "mouse_scroll", "mouse_drag"] as const;

/** What holding Ctrl and a key does, as in the game. */
const CHORDS = new Map<number, (computer: ComputerView) => void>([
  [KEYS.t, (computer) => computer.send({ type: "terminate" })],
  [KEYS.r, (computer) => computer.power("reboot")],
  [KEYS.s, (computer) => computer.power("off")],
]);

const within = (value: number, highest: number): number => Math.max(1, Math.min(value, highest));

export class Window {
  readonly terminal: Terminal;
  readonly view: TerminalView;
  isChanged = true;
  /** The title and size that the client was last told. */
  announced = "";
  private chord = { key: 0, presses: 0 };
  private pointer = { x: 1, y: 1 };

  constructor(
    readonly id: number,
    readonly computer: ComputerView,
    readonly monitor: MonitorView | undefined,
    onChange: () => void,
  ) {
    this.terminal = (monitor ?? computer).terminal;
    this.view = this.terminal.watch(() => {
      this.isChanged = true;
      onChange();
    });
  }

  /** Clients tell monitors by the word in their titles, and read a computer's id from the end of its title. */
  get title(): string {
    const { computer, monitor } = this;
    if (monitor) return `Moonrack: Monitor ${monitor.name} of #${computer.id}`;
    return `${fromUnicode(computer.info.label || "Moonrack")}: Computer ${computer.id}`;
  }

  key(fields: Unpacker): void {
    const [code, flags] = [fields.u8(), fields.u8()];
    const { computer } = this;
    const key = KEY_OF_SCAN_CODE.get(code);
    if (this.monitor) return;
    if (flags & KEY_FLAG.character) {
      if (code >= 32) computer.send({ type: "char", text: toUnicode(String.fromCharCode(code)) });
    } else if (key === undefined) return;
    else if (flags & KEY_FLAG.release) {
      this.chord.presses = 0;
      computer.send({ type: "key_up", key });
    } else if (key === KEYS.enter && !computer.info.on) computer.power("on");
    else {
      const isHeld = flags & KEY_FLAG.ctrl && this.chord.key === key;
      this.chord = { key: flags & KEY_FLAG.ctrl ? key : 0, presses: isHeld ? this.chord.presses + 1 : 1 };
      if (this.chord.presses === 2 && CHORDS.has(key)) CHORDS.get(key)?.(computer);
      else computer.send({ type: "key", key, repeat: (flags & KEY_FLAG.repeat) !== 0 });
    }
  }

  mouse(fields: Unpacker): void {
    const [type, button, x, y] = [MOUSE_KINDS.at(fields.u8()), fields.u8(), fields.u32(), fields.u32()];
    const { computer, monitor, terminal } = this;
    const pixels = terminal.graphicsMode !== 0 && terminal.pixels;
    // The VS Code extension scrolls at 0, 0.
    if (x > 0 || y > 0 || type !== "mouse_scroll") {
      this.pointer = pixels
        ? { x: Math.min(x, pixels.width - 1), y: Math.min(y, pixels.height - 1) }
        : { x: within(x, terminal.width), y: within(y, terminal.height) };
    }
    if (monitor) {
      if (type === "mouse_click") monitor.touch(this.pointer);
    } else if (type === "mouse_scroll") computer.send({ type, direction: button === 1 ? 1 : -1, ...this.pointer });
    else if (type && button >= 1 && button <= 3) computer.send({ type, button, ...this.pointer });
  }
}
