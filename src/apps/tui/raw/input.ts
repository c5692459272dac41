// biome-ignore-all lint/suspicious/noControlCharactersInRegex: Control sequences are what this file reads.
import type { Point } from "./grid.js";
import { CODE_KEYS, keyThatTypes, LETTER_KEYS, type TerminalKey, TILDE_KEYS } from "./key-names.js";

export interface KeyInput {
  readonly type: "key";
  /** A `tap` is a press whose release the terminal will never report. */
  readonly action: "tap" | "press" | "repeat" | "release";
  /** A character that is on no key of a US keyboard has only `text`. */
  readonly name?: TerminalKey;
  readonly text?: string;
  readonly shift: boolean;
  readonly alt: boolean;
  readonly ctrl: boolean;
}

export interface MouseInput extends Point {
  readonly type: "mouse";
  readonly action: "press" | "drag" | "release";
  readonly button: "left" | "middle" | "right";
}

export interface WheelInput extends Point {
  readonly type: "wheel";
  /** -1 is up. */
  readonly direction: -1 | 1;
}

export type Input =
  | KeyInput
  | MouseInput
  | WheelInput
  | { readonly type: "paste"; readonly text: string }
  /** The window lost the keyboard, so keys that are down now will not be seen to come up. */
  | { readonly type: "blur" };

const ESCAPE = "\x1b";
const PASTE_END = "\x1b[201~";
/** Far more than any program takes at once. The rest of a longer paste is read and dropped. */
const MAX_PASTE_BYTES = 1 << 20;

/** One key, report or character. Input is matched as Latin-1, one character a byte. */
const TOKEN =
  /\x1b_G[ -~]{0,256}\x1b\\|\x1b\[M[ -\xff]{3}|\x1b\[\[[A-E]|\x1b?\x1b(?:\[\d{1,2}\$|\[[0-?]{0,64}[ -/]{0,2}[@-~]|O[\d;]{0,5}[@-~])|\x1b?(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^\x1b])|\x1b/y;
/** The start of a token, at the end of the input so far. */
const UNFINISHED =
  /(?:\x1b_(?:G[ -~]{0,256}\x1b?)?|\x1b\[M[ -\xff]{0,2}|\x1b\[\[|\x1b?\x1b(?:\[(?!\d{1,2}\$)[0-?]{0,64}[ -/]{0,2}|O[\d;]{0,5})?|\x1b?(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2}))$/y;

const BUTTONS = ["left", "middle", "right"] as const;
const KITTY_ACTIONS = ["press", "repeat", "release"] as const;
const KITTY_REPORTS_RELEASES = 2;
const KITTY_REPORTS_ALL_KEYS = 8;
const [SHIFT, ALT, CTRL] = [1, 2, 4];
/** rxvt ends the number of a key with one of these in place of `~`. */
const RXVT_MODIFIERS: Readonly<Record<string, number>> = { $: SHIFT, "^": CTRL, "@": SHIFT | CTRL };

const utf8 = (bytes: string): string => Buffer.from(bytes, "latin1").toString();
const characterOf = (code: number): string => (code >= 32 && code <= 0x10ffff ? String.fromCodePoint(code) : "");

function key(action: KeyInput["action"], modifiers: number, name?: TerminalKey, text?: string): KeyInput | undefined {
  if (!name && !text) return undefined;
  const [shift, alt, ctrl] = [SHIFT, ALT, CTRL].map((bit) => (modifiers & bit) !== 0);
  return { type: "key", action, name, text: text || undefined, shift, alt, ctrl };
}

/** A key that came as the character it types, or as a control code. */
function typed(character: string, modifiers: number): KeyInput | undefined {
  const code = character.codePointAt(0) ?? 0;
  if (CODE_KEYS.has(code) && code < 0x80) return key("tap", modifiers, CODE_KEYS.get(code));
  if (code < 32) return key("tap", modifiers | CTRL, keyThatTypes(code ? characterOf(code + 64) : " ").name);
  const { name, shift } = keyThatTypes(character);
  return key("tap", modifiers | (shift ? SHIFT : 0), name, modifiers & (ALT | CTRL) ? undefined : character);
}

/** Reads what follows `ESC O`: a letter, which some terminals put modifiers before, as `2P` or `1;2P`. */
function readShiftedKey(body: string): KeyInput | undefined {
  const letter = body.slice(-1);
  if (/^[a-d]$/.test(body)) return key("tap", CTRL, LETTER_KEYS[letter.toUpperCase()]);
  return key("tap", (Number(body.slice(0, -1).split(";").at(-1)) || 1) - 1, LETTER_KEYS[letter]);
}

/**
 * Turns the bytes a terminal sends into keys, mouse actions and pastes, however they are split into chunks.
 * It reads xterm's and rxvt's encodings and the kitty keyboard protocol, and drops sequences that it does not know.
 */
export class InputDecoder {
  /** Whether the terminal has said that it speaks kitty's graphics protocol. */
  showsImages = false;
  private pending = "";
  private paste: string | undefined;
  private kittyFlags = 0;
  /** The oldest mouse encoding does not say which button came up. */
  private lastButton: MouseInput["button"] = "left";

  /** Whether the terminal has said that it reports every key, a lone Ctrl too, going down and coming up. */
  get reportsEveryKey(): boolean {
    const wanted = KITTY_REPORTS_RELEASES | KITTY_REPORTS_ALL_KEYS;
    return (this.kittyFlags & wanted) === wanted;
  }

  /** How long to wait for the rest of unfinished input before calling `flush`, if there is any. */
  get patienceMs(): number | undefined {
    if (this.paste !== undefined) return 2000;
    if (this.pending === "") return undefined;
    // A lone ESC is most likely the Escape key, and someone is waiting for it to act.
    return this.pending === ESCAPE ? 50 : 500;
  }

  decode(chunk: Buffer): Input[] {
    this.pending += chunk.toString("latin1");
    return this.consume(false);
  }

  /** Takes what is unfinished at face value, since no more of it is coming. */
  flush(): Input[] {
    if (this.paste !== undefined) this.pending += PASTE_END;
    return this.consume(true);
  }

  private consume(final: boolean): Input[] {
    const inputs: Input[] = [];
    const bytes = this.pending;
    let position = 0;
    while (position < bytes.length) {
      if (this.paste !== undefined) {
        const end = bytes.indexOf(PASTE_END, position);
        const stop = end >= 0 ? end : Math.max(position, bytes.length - PASTE_END.length);
        this.paste += bytes.slice(position, Math.min(stop, position + MAX_PASTE_BYTES - this.paste.length));
        position = stop;
        if (end < 0) break;
        inputs.push({ type: "paste", text: utf8(this.paste) });
        this.paste = undefined;
        position += PASTE_END.length;
        continue;
      }
      UNFINISHED.lastIndex = TOKEN.lastIndex = position;
      if (!final && UNFINISHED.test(bytes)) break;
      const token = TOKEN.exec(bytes)?.[0] ?? bytes[position];
      position += token.length;
      inputs.push(...this.read(token).filter((input) => input !== undefined));
    }
    this.pending = bytes.slice(position);
    return inputs;
  }

  private read(token: string): (Input | undefined)[] {
    if (token === ESCAPE || token[0] !== ESCAPE) return [typed(utf8(token), 0)];
    if (token.startsWith("_G", 1)) {
      this.showsImages ||= token.includes(";OK");
      return [];
    }
    if (token[1] === ESCAPE) return [typed(ESCAPE, 0), ...this.read(token.slice(1))];
    if (token.length === 2 || !"[O".includes(token[1])) return [typed(utf8(token.slice(1)), ALT)];
    if (token[1] === "O") return [readShiftedKey(token.slice(2))];
    return [this.readControlSequence(token.slice(2))];
  }

  /** Reads what follows `ESC [`. */
  private readControlSequence(body: string): Input | undefined {
    if (body[0] === "M") {
      const [code, column, row] = [1, 2, 3].map((i) => body.charCodeAt(i) - 32);
      return body.length === 4 ? this.mouse(code, column, row, (code & 0x63) === 3) : undefined;
    }
    // The Linux console has its own F1 to F5.
    if (body[0] === "[")
      return body.length === 2 ? key("tap", 0, TILDE_KEYS.get(11 + "ABCDE".indexOf(body[1]))) : undefined;
    if (body === "O") return { type: "blur" };
    if (/^[a-d]$/.test(body)) return key("tap", SHIFT, LETTER_KEYS[body.toUpperCase()]);
    if (/^\d+[$^@]$/.test(body)) {
      return key("tap", RXVT_MODIFIERS[body.slice(-1)], TILDE_KEYS.get(Number.parseInt(body, 10)));
    }
    if (body === "200~") this.paste = "";
    else if (/^\?\d+u$/.test(body)) this.kittyFlags = Number(body.slice(1, -1));
    else if (/^[\d:;]*[A-Zu~]$/.test(body)) return this.readKey(body);

    const mouse = /^<(\d+);(\d+);(\d+)([Mm])$/.exec(body);
    return mouse ? this.mouse(Number(mouse[1]), Number(mouse[2]), Number(mouse[3]), mouse[4] === "m") : undefined;
  }

  /** Reads `code:shifted:base ; modifiers:action ; text` and a final character, of which only the last is required. */
  private readKey(body: string): KeyInput | undefined {
    const fields = body.slice(0, -1).split(";");
    const [[code, shifted, base], [modifiersPlusOne, actionNumber] = [], text = []] = fields.map((field) =>
      field.split(":").map(Number),
    );
    const final = body.slice(-1);
    const modifiers = ((modifiersPlusOne || 1) - 1) | (final === "Z" ? SHIFT : 0);
    const paired = this.kittyFlags & KITTY_REPORTS_RELEASES;
    const action = paired ? (KITTY_ACTIONS[actionNumber - 1] ?? "press") : "tap";

    // xterm's modifyOtherKeys puts the character last.
    if (final === "~" && code === 27)
      return text[0] <= 0x10ffff ? typed(String.fromCodePoint(text[0]), modifiers) : undefined;
    if (final === "~") return key(action, modifiers, TILDE_KEYS.get(code));
    if (final !== "u") return key(action, modifiers, LETTER_KEYS[final]);

    const isCharacter = code >= 32 && code !== 127 && (code < 0xe000 || code > 0xf8ff);
    // On a Latin layout the key is the letter printed on it, so that Ctrl+Q is where its user looks for it.
    const name = isCharacter ? keyThatTypes(characterOf(code < 0x80 ? code : base || code)).name : CODE_KEYS.get(code);
    if (action === "release") return key(action, modifiers, name);
    const implied = isCharacter && !(modifiers & 0x3e) ? characterOf((modifiers & SHIFT && shifted) || code) : "";
    return key(action, modifiers, name, text.map(characterOf).join("") || implied);
  }

  private mouse(code: number, column: number, row: number, released: boolean): Input | undefined {
    const point = { x: column - 1, y: row - 1 };
    if (code >= 128) return undefined;
    if (code & 64) return code & 2 || released ? undefined : { type: "wheel", direction: code & 1 ? 1 : -1, ...point };
    const button = BUTTONS[code & 3] ?? (released ? this.lastButton : undefined);
    if (!button) return undefined;
    this.lastButton = button;
    return { type: "mouse", action: released ? "release" : code & 32 ? "drag" : "press", button, ...point };
  }
}
