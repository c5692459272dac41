/** ComputerCraft's character set: Latin-1, with symbols in place of the controls and 2×3 blocks from 128 to 159. */

/** Codes 0, 9 and 10 are blank in the game's font. */
const SYMBOLS = " ☺☻♥♦♣♠•◘  ♂♀ ♪♬►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

/** A block's five low bits are its pixels in reading order. Unicode's sextants skip the blocks that it already had. */
function sextant(pixels: number): string {
  const leftHalf = 0b010101;
  if (pixels === 0) return " ";
  if (pixels === leftHalf) return "▌";
  return String.fromCodePoint(0x1fb00 + pixels - (pixels > leftHalf ? 2 : 1));
}

function glyphOf(byte: number): string {
  if (byte < 32) return SYMBOLS[byte];
  if (byte === 127) return "▒";
  if (byte >= 128 && byte < 160) return sextant(byte - 128);
  // Terminals disagree on whether a soft hyphen takes up a column.
  if (byte === 173) return "-";
  return String.fromCharCode(byte);
}

/** What each byte looks like: one printable Unicode character, one column wide. */
export const GLYPHS: readonly string[] = Array.from({ length: 256 }, (_, byte) => glyphOf(byte));

/** Where two bytes look alike, the one with the character's own code wins. */
const BYTES = new Map(
  GLYPHS.map((glyph, byte) => {
    const code = glyph.codePointAt(0) ?? 0;
    return [glyph, String.fromCharCode(code < 256 ? code : byte)];
  }),
);

export const toUnicode = (bytes: string): string => bytes.replace(/[^ -~]/g, (byte) => GLYPHS[byte.charCodeAt(0)]);

/** A character that the set lacks becomes `?`. */
export const fromUnicode = (text: string): string =>
  text.normalize("NFC").replace(/[^ -~]/gu, (character) => BYTES.get(character) ?? "?");

/** What typing or pasting some text gives. As in the game, a character that the set lacks is left out. */
export const typedBytes = (text: string): string =>
  text.normalize("NFC").replace(/[^\t -~\xa0-\xff]/gu, (character) => BYTES.get(character) ?? "");

/** Replaces with `?` the bytes that the game refuses in a label. */
export const toLabel = (bytes: string): string => bytes.replace(/[^ -~\xa1-\xa6\xa8-\xff]/g, "?");
