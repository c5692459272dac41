import type { Input } from "./keyboard.js";
import type { Cell, Screen } from "./screen.js";

/** ComputerCraft's numbers for the browser's left, middle and right buttons. */
const BUTTONS = [1, 3, 2];

/** How far a touchpad scrolls for one event. A notch of a wheel is always further. */
const SCROLL_PIXELS = 40;

/** Reports the mouse on a screen. A finger or a pen is the left button. */
export function followPointer(screen: Screen, send: (input: Input) => void): void {
  const { canvas } = screen;
  let press: ({ readonly button: number } & Cell) | undefined;
  let scrolled = 0;

  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerdown = (event) => {
    if (!event.isPrimary || event.button >= BUTTONS.length) return;
    canvas.setPointerCapture(event.pointerId);
    press = { button: BUTTONS[event.button], ...screen.cellAt(event) };
    send({ type: "mouse_click", ...press });
  };
  canvas.onpointermove = (event) => {
    if (!press || !event.isPrimary) return;
    const { x, y } = screen.cellAt(event);
    if (x === press.x && y === press.y) return;
    press = { ...press, x, y };
    send({ type: "mouse_drag", ...press });
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (!press || !event.isPrimary) return;
    send({ type: "mouse_up", ...press });
    press = undefined;
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    scrolled += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * SCROLL_PIXELS;
    if (Math.abs(scrolled) < SCROLL_PIXELS) return;
    send({ type: "mouse_scroll", direction: scrolled > 0 ? 1 : -1, ...screen.cellAt(event) });
    scrolled = 0;
  };
}
