import { button } from "../ui/controls.js";
import type { ShownComputer } from "./remote.js";

/** Terminate, Reboot and Shut down, which work while the computer is on. */
export function powerButtons(computer: ShownComputer): HTMLButtonElement[] {
  const terminate = (): void => computer.input({ type: "terminate", sparesShell: true });
  const buttons = [
    button({ label: "Terminate", icon: "terminate", run: terminate }, "compact"),
    button({ label: "Reboot", icon: "reboot", run: () => computer.power("reboot") }, "compact"),
    button({ label: "Shut down", icon: "power", run: () => computer.power("off") }, "compact"),
  ];
  // Typing goes on in the terminal afterwards.
  for (const each of buttons) each.onmousedown = (event) => event.preventDefault();
  computer.observe(({ on }) => {
    for (const each of buttons) each.disabled = !on;
  });
  return buttons;
}
