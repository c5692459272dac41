import { printable } from "../../computer/terminal/index.js";
import { encodeUtf8 } from "../../lua/index.js";

/** A line from Moonrack itself, as bytes. */
export const ownLine = (message: string): string => `moonrack: ${encodeUtf8(message)}\n`;

/** Tells the user something on stderr. The message may quote anything, so its control characters are disarmed. */
export function warn(message: string): void {
  process.stderr.write(printable(ownLine(message)));
}

/** Anyone's text, with its control characters disarmed. */
export const plainText = (text: string): string => printable(encodeUtf8(text));

export const say = (line: string): void => void process.stdout.write(`${plainText(line)}\n`);
