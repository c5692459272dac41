import { defineApi, luaMethod } from "../../src/lua/index.js";
import type { CommandHandler } from "../../src/peripherals/commands.js";
import type { Access } from "../../src/peripherals/device.js";
import { runTask } from "../../src/peripherals/tasks.js";
import type { Position } from "../../src/world/position.js";
import { commandText } from "../commands.js";

export interface CommandBlock {
  command: string;
  readonly handler: CommandHandler;
  readonly carrier: { readonly position: Position };
}

/** Each function takes a tick. */
export const commandBlockApi = defineApi<Access<CommandBlock>>("command", {
  "getCommand(): string": "The block's command.",
  getCommand: luaMethod([], ({ model, attachment }) => runTask(attachment.computer, () => [model.command])),

  "setCommand(command)": "Replaces the block's command.",
  setCommand: luaMethod([commandText], ({ model, attachment }, command) =>
    runTask(attachment.computer, () => {
      model.command = command;
      return [];
    }),
  ),

  "runCommand(): boolean, string?": "Runs the command once. Returns true, or false and a reason.",
  runCommand: luaMethod([], ({ model, attachment: { computer } }) =>
    runTask(computer, async () => {
      const { success } = await model.handler.run(model.command, { computer, position: model.carrier.position });
      return success ? [true] : [false, "Command failed"];
    }),
  ),
});
