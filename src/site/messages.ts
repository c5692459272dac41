/** The plain data that goes into a site and comes out of it. */

/** The most bytes of a file that one message carries. */
export const FILE_CHUNK = 1024 * 1024;

export type FailureCode = "invalid" | "not_found" | "forbidden" | "limit" | "file" | "unavailable" | "internal";

/** A command or request that was refused. The message is for people. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: FailureCode,
    message: string,
  ) {
    super(message);
  }
}

/** Row number from 0, a byte of text for each cell, and a byte of colour: background high, foreground low. */
export type Row = readonly [y: number, text: Uint8Array, colours: Uint8Array];

export interface ScreenUpdate {
  readonly computer: number;
  /** `terminal`, `map`, or `monitor:` and a monitor's name. */
  readonly screen: string;
  readonly width: number;
  readonly height: number;
  /** It counts from 0, and may lie off the screen. */
  readonly cursor: { readonly x: number; readonly y: number; readonly blink: boolean; readonly colour: number };
  /** Sixteen colours as 0xRRGGBB. It is present in the first update, and when it has changed. */
  readonly palette?: readonly number[];
  /** Those that changed. The first update, and the first after a change of size, has them all. */
  readonly rows: readonly Row[];
}

export type Sound =
  | { readonly type: "note" | "sound"; readonly name: string; readonly volume: number; readonly pitch: number }
  /** Signed 8-bit samples at 48 kHz. */
  | { readonly type: "audio"; readonly samples: Uint8Array; readonly volume: number }
  | { readonly type: "stop" };

/** The totals are since the computer's worker took it on. */
export interface Usage {
  readonly cpuMs: number;
  readonly memoryBytes: number;
  readonly droppedEvents: number;
  /** Present while the computer is on but stored in the world, where it holds no memory. */
  readonly asleep?: true;
}

export interface FileInfo {
  /** Bytes, one to a character. */
  readonly name: string;
  readonly isDirectory: boolean;
  readonly readOnly: boolean;
  readonly size: number;
  readonly created: number;
  readonly modified: number;
}
