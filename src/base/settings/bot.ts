/** Each key is also the name of a setting, and the message for passing a limit names it. */
export const DEFAULT_BOT_LIMITS = {
  /** Fuel that a bot gets each tick. */
  botFuel: 200_000,
  /** The most unused fuel that it can save. */
  botFuelBucket: 2_000_000,
  /** Seconds of game time that one turn may drag on before the bot is removed. */
  botStall: 5,
  /** Mebibytes. */
  botMemory: 16,
  /** Bytes of source, with the files that it requires. */
  botSize: 256 * 1024,
  /** Lines that it may log at once. It earns one more each tick. */
  botLogLines: 200,
  /** Chat messages and `sendData` calls in one tick. */
  botMessages: 16,
  /** Characters of a logged line or a message, and roughly bytes of sent data. */
  botMessageSize: 4096,
  /** Events that may wait for its next turn. */
  botEvents: 1024,
  /** Lines, circles and labels that it may draw in one tick. */
  botDrawings: 100,
  /** Points in the shapes of the objects that scripts have made. One that moves counts 50, and a robot 1000. */
  levelPoints: 50_000,
};

export type BotLimits = Readonly<typeof DEFAULT_BOT_LIMITS>;
