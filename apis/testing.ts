/** What `moonrack test` gives the ROM's test runner, and nothing else gives any script. */

import { COMPUTER_KINDS, type Computer, type ComputerKind, typeByte } from "../src/computer/index.js";
import { arg, defineApi, luaMethod, values } from "../src/lua/index.js";
import { fileFunction } from "./file-handle.js";
import type { Launch } from "./launch.js";

const STATUSES = ["passed", "failed", "skipped"] as const;

export interface TestHost {
  readonly hasProject: boolean;
  selects(name: string): boolean;
  begin(name: string): void;
  end(status: (typeof STATUSES)[number], message: string | undefined): void;
  /** Adds a computer, switched off, until the test ends. */
  start(kind: ComputerKind, colour: boolean, script: Launch | undefined): number;
  idOf(label: string): number;
  computerWithId(id: number): Computer;
}

const optionalString = arg.optional(arg.string);

export const testingApi = defineApi<TestHost>("testing", {
  /** Whether the filters let a test of this name run. */
  selects: luaMethod([arg.string], (host, name) => host.selects(name)),
  begin: luaMethod([arg.string], (host, name) => host.begin(name)),
  finish: luaMethod([arg.option(STATUSES), optionalString], (host, status, message) => host.end(status, message)),

  hasProject: luaMethod([], (host) => host.hasProject),
  idOf: luaMethod([arg.string], (host, label) => host.idOf(label)),

  /** Adds a computer that will run a command line or `source` at boot, and returns its id. */
  add: luaMethod(
    [arg.option(COMPUTER_KINDS), arg.boolean, optionalString, optionalString],
    (host, kind, colour, line, source) => {
      if (line !== undefined) return host.start(kind, colour, { line });
      return host.start(kind, colour, source === undefined ? undefined : { source, name: "(start)", args: [] });
    },
  ),
  turnOn: luaMethod([arg.integer], (host, id) => host.computerWithId(id).turnOn()),

  /** Presses and releases the key for each byte. */
  type: luaMethod([arg.integer, arg.string], (host, id, text) => {
    const computer = host.computerWithId(id);
    for (const byte of text) typeByte(computer, byte);
  }),
  queueEvent: luaMethod([arg.integer, arg.string, arg.rest(arg.copy)], (host, id, name, args) => {
    host.computerWithId(id).queueEvent(name, ...args);
  }),

  /** Returns a row of the screen as `blit` takes it, or nothing if there is no such row. */
  getLine: luaMethod([arg.integer, arg.integer], (host, id, y) => {
    const { terminal } = host.computerWithId(id);
    if (y < 1 || y > terminal.height) return;
    return values(terminal.line(y - 1), ...terminal.digitsOf(y - 1));
  }),

  readFile: fileFunction([arg.integer, arg.string], (host, id, path) => {
    const { fileSystem } = host.computerWithId(id);
    return fileSystem.exists(path) ? fileSystem.readFile(path) : null;
  }),
  writeFile: fileFunction([arg.integer, arg.string, arg.string], (host, id, path, bytes) =>
    host.computerWithId(id).fileSystem.writeFile(path, bytes),
  ),
});
