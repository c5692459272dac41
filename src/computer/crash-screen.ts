import { RED, type Terminal } from "./terminal/index.js";

/** Shows why a computer stopped. `message` is bytes, and is cut to what fits. */
export function showCrash(terminal: Terminal, message: string): void {
  const { width, height } = terminal;
  const rows = `Error running computer\n${message.slice(0, width * height)}`.match(
    new RegExp(`[^\\n]{1,${width}}`, "g"),
  );
  terminal.reset();
  if (terminal.colour) terminal.setForeground(RED);
  rows?.slice(0, height).forEach((text, row) => {
    terminal.setCursor(0, row);
    terminal.write(text);
  });
}
