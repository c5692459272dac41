/**
 * Throw it from a host function to raise an error that the script can read and catch. It sees no other error's text.
 *
 * It is an `Error` without a `stack`: scripts raise these in loops, and recording one costs microseconds.
 */
export class LuaError implements Error {
  declare readonly name: "LuaError";

  /**
   * @param message Like the function's other strings: text from a game's function, and bytes from an `Api`'s.
   * @param level Whose position goes before it, as with Lua's `error`. By default, that of the nearest Lua code.
   */
  constructor(
    readonly message: string,
    readonly level?: number,
  ) {}
}

Object.setPrototypeOf(Object.assign(LuaError.prototype, { name: "LuaError" }), Error.prototype);

/** Source that does not compile. The message is what Lua's `load` would return, in bytes. */
export class LuaSyntaxError extends Error {
  override readonly name = "LuaSyntaxError";

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}
