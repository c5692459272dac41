/** A peripheral that a Lua file describes, to stand in for any mod's. */
import { fromLatin1, toLatin1 } from "../../../src/base/bytes.js";
import { UsageError } from "../../../src/base/errors.js";
import { isUtf16, withoutByteOrderMark } from "../../../src/base/text.js";
import { COSTS } from "../../../src/computer/costs.js";
import { type Access, Device, peripheralOf } from "../../../src/computer/device.js";
import type { HostFolders } from "../../../src/computer/fs/index.js";
import type { Attachment } from "../../../src/computer/index.js";
import { slowMethod } from "../../../src/computer/tasks.js";
import { printable } from "../../../src/computer/terminal/index.js";
import {
  type Api,
  arg,
  defineApi,
  encodeUtf8,
  type HostValue,
  LuaError,
  luaMethod,
  SnapshotError,
  spendFuel,
  values,
} from "../../../src/lua/index.js";
import { type DeviceSite, defineDevice } from "../define.js";
import { type Outline, Script, type ScriptFile } from "./script.js";

const SHELF = "script";
const LARGEST_FILE = 256 * 1024;
const LONGEST_NOTICE = 1024;

interface Stored {
  /** What it was made from. It starts afresh when that has changed. */
  readonly origin: string;
  /** Bytes, one to a character. */
  readonly snapshot: string;
  readonly isResting: boolean;
}

/** Two that are made from one file must not draw the same numbers. */
const seedOf = ({ options: { seed } }: DeviceSite, key: string): number | undefined =>
  seed === undefined
    ? undefined
    : [...key].reduce((mixed, letter) => (mixed * 31 + letter.charCodeAt(0)) | 0, seed | 0);

/** Strings are bytes. */
export class LuaPeripheral extends Device {
  readonly script: Script;
  /** The computer's id and its name for the peripheral, during a call of a method. */
  caller: readonly [id: number, name: string] | undefined;
  /** Whether `tick` is left alone until a method has been called. */
  private isResting = false;
  private isChanged = true;
  private readonly origin: string;

  constructor(
    private readonly site: DeviceSite,
    readonly key: string,
    private readonly file: ScriptFile,
  ) {
    super();
    this.origin = JSON.stringify([file.source, file.options]);
    this.script = this.resume() ?? this.load();
    if (!this.isResting) this.wake();
  }

  /** Throws `LuaError`. The caller pays for the fuel. */
  call({ computer, name }: Attachment, method: string, args: readonly HostValue[]): readonly HostValue[] {
    const before = this.script.fuelUsed;
    this.caller = [computer.networkId, name];
    this.isChanged = true;
    try {
      return this.script.call(method, args);
    } finally {
      this.caller = undefined;
      this.wake();
      spendFuel(this.script.fuelUsed - before);
    }
  }

  /** Answers how much fuel it used. */
  tick(): number {
    const before = this.script.fuelUsed;
    this.isChanged = true;
    this.isResting = true;
    try {
      if (this.script.call(undefined, [])[0] !== false) this.wake();
    } catch (error) {
      if (!(error instanceof LuaError)) throw error;
      this.tell(`Its tick failed: ${error.message}`, true);
    }
    return this.script.fuelUsed - before;
  }

  epoch(): number {
    return this.site.clock.date();
  }

  print(text: string): void {
    spendFuel(COSTS.device);
    this.tell(text);
  }

  queueEvent(name: string, args: readonly HostValue[], isNamed: boolean): void {
    spendFuel(COSTS.task * this.attachments.size);
    if (isNamed) this.announce(name, ...args);
    else {
      const computers = new Set([...this.attachments].map(({ computer }) => computer));
      for (const computer of computers) computer.queueEvent(name, ...args);
    }
  }

  override store(): void {
    const { origin, isResting } = this;
    if (!this.isChanged) return;
    this.isChanged = false;
    try {
      const snapshot = toLatin1(this.script.snapshot());
      this.site.shelves.open<Stored>(SHELF).put(this.key, { origin, snapshot, isResting });
    } catch (error) {
      if (!(error instanceof SnapshotError)) throw error;
      this.tell(`Its state was not saved, because ${error.message}.`);
    }
  }

  override close(): void {
    this.store();
    this.site.ticker.delete(this);
    this.script.close();
  }

  private tell(text: string, isFailure = false): void {
    this.site.emit("notice", { message: printable(`${this.file.name}: ${text.slice(0, LONGEST_NOTICE)}`), isFailure });
  }

  private wake(): void {
    this.isResting = false;
    if (this.script.outline.hasTick) this.site.ticker.add(this);
  }

  private load(): Script {
    const { site, key, file } = this;
    try {
      return Script.load(this, site.settings, file, seedOf(site, key));
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(printable(error.message.slice(0, LONGEST_NOTICE))) : error;
    }
  }

  private resume(): Script | undefined {
    const stored = this.site.shelves.open<Stored>(SHELF).get(this.key);
    if (stored?.origin !== this.origin) return undefined;
    try {
      const script = Script.restore(this, this.site.settings, fromLatin1(stored.snapshot));
      this.isResting = stored.isResting;
      this.isChanged = false;
      return script;
    } catch (error) {
      if (!(error instanceof SnapshotError)) throw error;
      this.tell(`It starts afresh, because ${error.message}.`);
      return undefined;
    }
  }
}

/** A snapshot finds an API by its name, so the name says all that tells one of these from another. */
function apiOf({ methods, slowMethods }: Outline): Api<Access<LuaPeripheral>> {
  const anything = [arg.rest(arg.copy)] as const;
  const quick = (name: string) =>
    luaMethod(anything, ({ model, attachment }: Access<LuaPeripheral>, args) =>
      values(...model.call(attachment, name, args)),
    );
  const slow = (name: string) =>
    slowMethod(anything, ({ model, attachment }: Access<LuaPeripheral>, args) => model.call(attachment, name, args));
  const members = [...methods.map((name) => [name, quick(name)]), ...slowMethods.map((name) => [name, slow(name)])];
  return defineApi(`lua peripheral ${JSON.stringify([methods, slowMethods])}`, Object.fromEntries(members));
}

function readSource(folders: HostFolders, path: string): Omit<ScriptFile, "options"> {
  const [, folder, title] = /^(.*[/\\])?(.*)$/s.exec(path) as string[];
  const name = encodeUtf8(title);
  const mount = folders.titleOf(path) === undefined ? undefined : folders.mount(folder ?? ".");
  if (!mount) throw new UsageError(`There is no file ${path}.`);
  const file = mount.open(name, false);
  try {
    if (file.size > LARGEST_FILE) throw new UsageError(`${title} is larger than ${LARGEST_FILE} bytes.`);
    const source = file.read(0, file.size);
    if (isUtf16(source)) throw new UsageError(`${title} is saved as UTF-16. Save it as UTF-8.`);
    return { name, source: withoutByteOrderMark(source) };
  } finally {
    file.close();
  }
}

/** JSON, with its text as bytes. */
function toBytes(json: unknown): HostValue {
  if (typeof json === "string") return encodeUtf8(json);
  if (Array.isArray(json)) return json.map(toBytes);
  if (typeof json !== "object" || json === null) return json as HostValue;
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [encodeUtf8(key), toBytes(value)]));
}

export const luaDevice = defineDevice({
  type: "lua",
  doc: "A peripheral that is written in Lua, to stand in for any mod's.",
  shelf: SHELF,
  options: ({ z, path }) => ({
    file: path.describe("The Lua file that returns its type and methods."),
    options: z.record(z.string(), z.unknown()).optional().describe("What the file finds in device.options."),
  }),
  pathOption: "file",
  detail: { example: "reactor.lua", read: (file) => ({ file }) },
  emulate() {
    throw new UsageError("Name a peripheral that is written in Lua in moonrack.json, or with --attach.");
  },
  build({ file, options = {} }, { site, key }) {
    if (file === undefined) throw new UsageError("A lua peripheral needs its file, as in lua:reactor.lua.");
    const model = new LuaPeripheral(site, key, { ...readSource(site.folders, file), options: toBytes(options) });
    const { outline } = model.script;
    return peripheralOf(outline.types, model, apiOf(outline));
  },
});
