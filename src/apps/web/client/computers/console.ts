import { KEYS } from "../../../../computer/terminal/keys.js";
import { keyBar } from "../screen/key-bar.js";
import { Keyboard } from "../screen/keyboard.js";
import { followPointer } from "../screen/pointer.js";
import { Screen } from "../screen/screen.js";
import { button } from "../ui/controls.js";
import { box, span } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import type { ShownComputer } from "./remote.js";

/** A computer's own screen, with the keyboard and the mouse if the user may control it. */
export class Console {
  readonly element: HTMLElement;
  private readonly screen: Screen;
  private readonly keyboard: Keyboard;

  constructor(private readonly remote: ShownComputer) {
    this.screen = new Screen(remote.signal);
    const terminate = (): void => remote.input({ type: "terminate" });
    this.keyboard = new Keyboard(
      (input) => remote.input(input),
      new Map<number, () => void>([
        [KEYS.t, terminate],
        // Most browsers keep Ctrl+T for themselves.
        [KEYS.c, terminate],
        [KEYS.r, () => attempt(() => remote.power("reboot"))],
      ]),
    );
    const turnOn = button({ label: "Turn on", icon: "power", run: () => this.turnOn() }, "primary");
    const cover = box("card cover", span("muted", "This computer is off."), remote.mayControl && turnOn);
    this.screen.element.append(cover);
    this.element = box("console", this.screen.element);
    remote.observe(({ on }) => cover.toggleAttribute("hidden", on));
    remote.on("screen", (update) => update.screen === "terminal" && this.screen.update(update));
    if (remote.mayControl) this.takeInput();
  }

  get text(): string {
    return this.screen.transcript.textContent;
  }

  /** Calls `listener` with the screen's text whenever that has changed. */
  onText(listener: (text: string) => void): void {
    new MutationObserver(() => listener(this.text)).observe(this.screen.transcript, { childList: true });
  }

  async fillDisplay(): Promise<void> {
    await this.element.requestFullscreen();
    this.focusWithoutKeyboard();
  }

  private async turnOn(): Promise<void> {
    await this.remote.power("on");
    this.focusWithoutKeyboard();
  }

  private takeInput(): void {
    const { remote, screen, keyboard } = this;
    this.element.classList.add("controlled");
    this.element.append(keyboard.field, keyBar(keyboard));
    if (remote.info.colour) followPointer(screen, (input) => remote.input(input));
    // Tab belongs to the program, so it stops at the screen and passes the field by.
    Object.assign(screen.element, { tabIndex: 0, role: "group", ariaLabel: "Terminal. Enter starts typing in it." });
    keyboard.onLeave = () => screen.element.focus({ preventScroll: true });
    screen.element.onkeydown = (event) => {
      if (event.key !== "Enter" || event.target !== screen.element) return;
      event.preventDefault();
      keyboard.field.focus({ preventScroll: true });
    };
    screen.element.onmousedown = (event) => event.preventDefault();
    screen.element.onpointerup = ({ pointerType }) => {
      // A phone's keyboard would cover a program that is worked by touch.
      if (pointerType === "mouse" || screen.awaitsTyping) keyboard.field.focus({ preventScroll: true });
    };
  }

  /** Takes the focus, unless that would bring up a phone's keyboard unasked. */
  focusWithoutKeyboard(): void {
    if (!matchMedia("(pointer: coarse)").matches) this.keyboard.field.focus({ preventScroll: true });
  }
}
