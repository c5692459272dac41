import { type Access, peripheralOf } from "../../src/computer/device.js";
import { slowMethod, whenDone } from "../../src/computer/tasks.js";
import { defineApi, encodeUtf8 } from "../../src/lua/index.js";
import type { CommandHandler } from "../../src/world/commands.js";
import type { Position } from "../../src/world/position.js";
import { commandText } from "../commands.js";
import { type Carrier, defineDevice } from "./define.js";

export interface CommandBlock {
  command: string;
  readonly handler: CommandHandler;
  readonly carrier: { readonly position: Position };
}

const commandBlockApi = defineApi<Access<CommandBlock>>("command", {
  "getCommand(): string": "The block's command.",
  getCommand: slowMethod([], ({ model }) => [model.command]),

  "setCommand(command)": "Replaces the block's command.",
  setCommand: slowMethod([commandText], ({ model }, command) => {
    model.command = command;
    return [];
  }),

  "runCommand(): boolean, string?": "Runs the command once. Returns true, or false and a reason.",
  runCommand: slowMethod([], ({ model, attachment: { computer } }) =>
    whenDone(model.handler.run(model.command, { computer, position: model.carrier.position }), ({ success }) =>
      success ? [true] : [false, "Command failed"],
    ),
  ),
});

export const commandBlockDevice = defineDevice({
  type: "command",
  doc: "A command block.",
  api: commandBlockApi,
  needsComputer: true,
  options: ({ z }) => ({ command: z.string().optional().describe("Its command at first.") }),
  detail: { example: "say hello", read: (command) => ({ command }) },
  build({ command = "" }, { site, carrier }) {
    const block = { command: encodeUtf8(command), handler: site.commands, carrier: carrier as Carrier };
    return peripheralOf(["command"], block, commandBlockApi);
  },
});
