import { arg, defineApi, luaMethod, type Members } from "../../src/lua/index.js";
import type { Access } from "../../src/peripherals/device.js";
import type { Modem } from "../../src/peripherals/modem.js";
import { between } from "./checks.js";

const LAST_CHANNEL = 65_535;

const channel = between(0, LAST_CHANNEL);

export const modemMethods: Members<Access<Modem>> = {
  "open(channel)": "Starts listening on a channel. Its messages arrive as `modem_message` events.",
  open: luaMethod([channel], ({ model }, number) => model.openChannel(number)),

  "isOpen(channel): boolean": "Whether the modem listens on a channel.",
  isOpen: luaMethod([channel], ({ model }, number) => model.channels.has(number)),

  "close(channel)": "Stops listening on a channel.",
  close: luaMethod([channel], ({ model }, number) => model.closeChannel(number)),

  "closeAll()": "Stops listening on every channel.",
  closeAll: luaMethod([], ({ model }) => model.closeAll()),

  "transmit(channel, replyChannel, message)":
    "Sends a copy of any value, without its functions and metatables. The channel need not be open here.",
  transmit: luaMethod([channel, channel, arg.copy], ({ model }, number, replyChannel, message) =>
    model.transmit(number, replyChannel, message),
  ),

  "isWireless(): boolean": "Whether the modem needs no cable.",
  isWireless: luaMethod([], ({ model }) => model.options.kind !== "wired"),
};

export const modemApi = defineApi("modem", modemMethods);
