import type { Redstone } from "../src/computer/redstone.js";
import { SIDES } from "../src/computer/sides.js";
import { arg, defineApi, luaMethod } from "../src/lua/index.js";
import { alsoSpelt } from "./aliases.js";
import { between } from "./checks.js";

const STRONGEST = 15;

const aSide = arg.option(SIDES);
const aLevel = between(0, STRONGEST);

/** What a computer and a redstone relay have in common. */
export const redstoneMethods = alsoSpelt<Redstone>("Analog", "Analogue", {
  "setOutput(side, on)": "Turns one side's signal fully on, or off.",
  setOutput: luaMethod([aSide, arg.boolean], (redstone, side, on) => redstone.setOutput(side, on ? STRONGEST : 0)),

  "getOutput(side): boolean": "Returns whether one side emits a signal.",
  getOutput: luaMethod([aSide], (redstone, side) => redstone.output[side] > 0),

  "getInput(side): boolean": "Returns whether one side receives a signal. A `redstone` event tells of each change.",
  getInput: luaMethod([aSide], (redstone, side) => redstone.input[side] > 0),

  "setAnalogOutput(side, strength)": "Sets the signal strength, from 0 to 15, that one side emits.",
  setAnalogOutput: luaMethod([aSide, aLevel], (redstone, side, level) => redstone.setOutput(side, level)),

  "getAnalogOutput(side): integer": "Returns the signal strength that one side emits.",
  getAnalogOutput: luaMethod([aSide], (redstone, side) => redstone.output[side]),

  "getAnalogInput(side): integer": "Returns the signal strength that one side receives.",
  getAnalogInput: luaMethod([aSide], (redstone, side) => redstone.input[side]),

  "setBundledOutput(side, colours)":
    "Sets which colours of the bundled cable on one side are on, as a sum of `colours`.",
  setBundledOutput: luaMethod([aSide, arg.integer], (redstone, side, colours) =>
    redstone.setBundledOutput(side, colours | 0),
  ),

  "getBundledOutput(side): integer": "Returns the colours that one side emits.",
  getBundledOutput: luaMethod([aSide], (redstone, side) => redstone.bundledOutput[side]),

  "getBundledInput(side): integer": "Returns the colours that one side receives.",
  getBundledInput: luaMethod([aSide], (redstone, side) => redstone.bundledInput[side]),

  "testBundledInput(side, colours): boolean": "Returns whether one side receives every one of some colours.",
  testBundledInput: luaMethod(
    [aSide, arg.integer],
    (redstone, side, colours) => (redstone.bundledInput[side] & colours) === (colours | 0),
  ),
});

export const redstoneApi = defineApi<Redstone>("redstone", {
  "getSides(): string[]": "Returns the names of the six sides.",
  getSides: luaMethod([], () => SIDES),

  ...redstoneMethods,
});
