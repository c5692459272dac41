/**
 * The whitelist. Besides Lua's own libraries, which cannot reach the host, a computer has the globals made here and
 * those of the addons and peripherals that it was given, whose functions are all declared in this folder too.
 */

import { VERSION } from "#assets";
import type { Addon, Computer } from "../src/computer/index.js";
import { arg, defineApi, luaMethod } from "../src/lua/index.js";
import { fsApi } from "./fs.js";
import { osApi } from "./os.js";
import { peripheralApi } from "./peripheral.js";
import { redstoneApi } from "./redstone.js";
import { romApi } from "./rom.js";
import { termApi } from "./term.js";

const vanillaApi = defineApi<Computer>("vanilla", {
  /** Tells the person what a program missed. */
  advise: luaMethod([arg.string], ({ adviser }, message) => adviser.tell(message)),
});

export const standardApis: Addon = {
  start: (computer) => ({
    // Programs choose key codes and features by the version in the brackets, so it has to be the game's.
    _HOST: `ComputerCraft 1.120.2 (Minecraft 1.20.1) in Moonrack ${VERSION}`,
    _CC_DEFAULT_SETTINGS: computer.romSettings,
    // The bios takes these two for itself before any program runs.
    _MOONRACK_VANILLA: computer.isVanilla ? vanillaApi.bind(computer) : undefined,
    _MOONRACK_ROM: romApi.bind(computer),
    fs: fsApi.bind(computer.fileSystem),
    os: osApi.bind(computer),
    peripheral: peripheralApi.bind(computer.peripherals),
    redstone: redstoneApi.bind(computer.redstone),
    term: termApi.bind(computer),
  }),
};
