import { KEYS, keyForCharacter } from "../../../../computer/terminal/keys.js";
import type { Requests } from "../../../../protocol/index.js";
import { element } from "../ui/dom.js";
import { keyCodeOf } from "./key-codes.js";

export type Input = Requests["input"]["input"];

/** A phone reports Backspace only as a change of text, so the field must always hold something to delete. */
const PADDING = " ";

/** How long Ctrl and a letter are held before they act as a command, as in the game. */
const HOLD_MS = 500;

const LEFT_TO_BROWSER = ["F11", "F12"];

/** Turns typing into input events. Text comes through a hidden field, so dead keys and phones' keyboards work. */
export class Keyboard {
  readonly field = element("textarea", {
    className: "keyboard",
    ariaLabel: "Terminal input. Escape leaves it.",
    tabIndex: -1,
    autocapitalize: "off",
    autocomplete: "off",
    spellcheck: false,
    value: PADDING,
  });
  /** Called when the keys that are down may have changed. */
  onChange = (): void => {};
  /** Called at Escape, to take the focus elsewhere. */
  onLeave = (): void => {};
  /** The keys that are down, each under the `code` of its place, because a key's letter can change while it is held. */
  private readonly held = new Map<string, number>();
  /** The modifiers that are down until the next key. */
  readonly latched = new Set<number>();
  private seenText = PADDING;
  /** Whether the text that comes next belongs to a key that has been reported. */
  private keyReported = false;
  private holdTimer: number | undefined;

  /** @param commands What holding Ctrl and a key does, by its code. */
  constructor(
    private readonly send: (input: Input) => void,
    private readonly commands: ReadonlyMap<number, () => void>,
  ) {
    const { field } = this;
    field.setAttribute("autocorrect", "off");
    field.onkeydown = (event) => this.keyDown(event);
    field.onkeyup = (event) => this.keyUp(event);
    field.onblur = () => this.releaseAll();
    field.onfocus = () => this.resetField();
    field.oninput = (event) => this.readField((event as InputEvent).isComposing);
    field.addEventListener("compositionend", () => this.readField(false));
    field.onpaste = (event) => {
      event.preventDefault();
      send({ type: "paste", text: event.clipboardData?.getData("text") ?? "" });
    };
  }

  /** Presses and releases a key. */
  tap(key: number | undefined, text?: string): void {
    if (key !== undefined) this.send({ type: "key", key });
    if (text && !this.latched.has(KEYS.leftCtrl)) this.send({ type: "char", text });
    if (key !== undefined) this.send({ type: "key_up", key });
    this.unlatch();
  }

  toggleLatch(key: number): void {
    const released = this.latched.delete(key);
    if (!released) this.latched.add(key);
    this.send({ type: released ? "key_up" : "key", key });
    this.onChange();
  }

  private unlatch(): void {
    for (const key of this.latched) this.toggleLatch(key);
  }

  private keyDown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    // The game keeps Escape to close the screen. Here it is the way out for those who have no mouse.
    if (event.key === "Escape") this.onLeave();
    const key = keyCodeOf(event);
    const control = event.ctrlKey && !event.altKey;
    const pastes = ((control || event.metaKey) && key === KEYS.v) || (event.shiftKey && key === KEYS.insert);
    if (key === undefined || pastes || (event.metaKey && key !== KEYS.leftSuper)) return;

    const types = [...event.key].length === 1 || event.key === "Dead";
    const suppressed = control || this.latched.has(KEYS.leftCtrl);
    this.keyReported = types && !suppressed;
    if (!this.keyReported && !LEFT_TO_BROWSER.includes(event.key)) event.preventDefault();
    const command = control ? this.commands.get(key) : undefined;
    if (!event.repeat) {
      clearTimeout(this.holdTimer);
      if (command) this.holdTimer = setTimeout(command, HOLD_MS);
    } else if (command) return;
    this.held.set(event.code, key);
    this.send({ type: "key", key, repeat: event.repeat });
  }

  private keyUp({ code }: KeyboardEvent): void {
    const key = this.held.get(code);
    clearTimeout(this.holdTimer);
    this.keyReported = false;
    if (key === undefined) return;
    this.held.delete(code);
    this.send({ type: "key_up", key });
    this.unlatch();
  }

  /** The browser reports no release once the focus has gone. */
  private releaseAll(): void {
    clearTimeout(this.holdTimer);
    for (const key of this.held.values()) this.send({ type: "key_up", key });
    this.held.clear();
    this.unlatch();
  }

  /** Types whatever turns the text that was last seen into the field's present text. */
  private readField(composing: boolean): void {
    // A phone composes every word, which must show as it grows. Elsewhere an unfinished accent must not.
    if (composing && !matchMedia("(pointer: coarse)").matches) return;
    const [before, after] = [[...this.seenText], [...this.field.value]];
    let kept = 0;
    while (kept < before.length && before[kept] === after[kept]) kept++;
    for (const _ of before.slice(kept)) this.tap(KEYS.backspace);
    for (const text of after.slice(kept)) {
      if (this.keyReported) this.send({ type: "char", text });
      else this.tap(keyForCharacter(text), text === "\n" ? undefined : text);
    }
    this.keyReported = false;
    if (composing) this.seenText = this.field.value;
    else this.resetField();
  }

  private resetField(): void {
    this.field.value = PADDING;
    this.field.setSelectionRange(PADDING.length, PADDING.length);
    this.seenText = PADDING;
  }
}
