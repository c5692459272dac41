export { MAX_TERMINAL_SIDE } from "../../base/settings/limits.js";
export { fromUnicode, GLYPHS, toLabel, toUnicode, typedBytes } from "./charset.js";
export { KEYS, type KeyName, keyForCharacter } from "./keys.js";
export { BLACK, type Channels, channelsOf, DEFAULT_COLOURS, RED } from "./palette.js";
export { CELL_HEIGHT, CELL_WIDTH, type GraphicsMode, MAX_PIXELS, Pixels, pixelsOfCells } from "./pixels.js";
export { PrintableStream, printable } from "./printable.js";
export { screenText } from "./screen-text.js";
export { type SavedTerminal, type Size, Terminal } from "./terminal.js";
export type { TerminalView } from "./view.js";
