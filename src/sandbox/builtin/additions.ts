/** Definitions that no survey of a computer's APIs finds. */
import { declareAll, declareValue, type Entries } from "../annotations.js";

/** What the game's Lua 5.2 has of 5.1 and 5.3, and the language server would call deprecated or undefined. */
const LANGUAGE: Entries = {
  getfenv: ["target:function|thread|integer?", "table", "The environment of a function, or of a level of the stack."],
  setfenv: ["target:function|thread|integer environment:table", "function", "Sets that environment."],
  loadstring: ["source:string name:string?", "function?, string?", "Compiles source in the global environment."],
  unpack: ["list:table first:integer? last:integer?", "any ...", "The same as `table.unpack`."],
  "debug.getfenv": ["value:any", "table?", "The environment of a function or a coroutine."],
  "debug.setfenv": ["value:any environment:table", "any", "Sets that environment."],
  "math.log10": ["x:number", "number", "The logarithm to base 10."],
  "string.pack": ["format:string ...:any", "string", "Writes values in a binary format."],
  "string.packsize": ["format:string", "integer", "The length of what a format writes."],
  "string.unpack": ["format:string bytes:string at:integer?", "any ...", "Reads values, then the next position."],
  "table.create": ["length:integer fields:integer?", "table", "An empty table with room for this much."],
  "table.getn": ["list:table", "integer", "The length of a list."],
  "table.maxn": ["list:table", "number", "The largest positive key."],
  "table.move": ["from:table first:integer last:integer at:integer to:table?", "table", "Copies a part of a list."],
  "utf8.char": ["...:integer", "string", "Encodes code points."],
  "utf8.codepoint": ["text:string first:integer? last:integer?", "integer ...", "Decodes the characters in a range."],
  "utf8.codes": ["text:string", "fun(): integer, integer", "Iterates over positions and code points."],
  "utf8.len": [
    "text:string first:integer? last:integer?",
    "integer?, integer?",
    "Counts characters, or finds a fault.",
  ],
  "utf8.offset": ["text:string n:integer from:integer?", "integer?, integer?", "Where a character starts and ends."],
};

/** The globals of a spec under `moonrack test`, and of a peripheral that is written in Lua. */
const TESTING: Entries = {
  describe: ["name:string body:function", "nil", "Groups tests."],
  it: ["name:string body:function", "nil", "Declares a test."],
  pending: ["name:string body:function?", "nil", "Declares a test that is not run."],
  before_each: ["setUp:function", "nil", "Runs before each test of its group."],
  after_each: ["tearDown:function", "nil", "Runs after each test of its group."],
  expect: ["actual:any", "table", "The matchers for a value, such as `toBe`."],
  mock: ["...:any", "any ...", "Replaces something until the test ends."],
  spy: ["...:any", "any ...", "Records the calls of a function."],
  startComputer: ["options:table?", "table", "Starts another computer for this test."],
  startMatch: ["options:table", "table", "Sets up a match between bots, which stands still until it is stepped."],
  skip: ["seconds:number", "nil", "Lets time pass, and keeps the spec's events."],
  "player.look": ["target:table|string", "table", "What is at a position, or in a computer or a peripheral."],
  "player.give": ["target:table|string item:string count:integer? slot:integer?", "integer", "Adds items."],
  "player.take": ["target:table|string item:string? count:integer? slot:integer?", "integer", "Removes items."],
  "player.setFuel": ["target:table|string fuel:integer", "nil", "Sets a turtle's fuel."],
  "player.insertDisk": ["target:table|string disk:integer", "nil", "Puts a floppy into a drive."],
  "player.ejectDisk": ["target:table|string", "nil", "Empties a drive."],
  "player.place": ["position:table block:string face:string?", "nil", "Places a block, which may have a state."],
  "player.dig": ["position:table", "nil", "Breaks a block."],
  "player.use": ["position:table item:string?", "nil", "Clicks a block, with an item or without."],
  "player.carry": ["pocket:table position:table", "nil", "Moves a pocket computer."],
  "device.queueEvent": ["name:string ...:any", "nil", "Gives every connected computer an event."],
  "device.queueNamedEvent": ["name:string ...:any", "nil", "The same, with the peripheral's name first."],
  "device.getCaller": ["", "integer, string", "The calling computer's id, and its name for the peripheral."],
  "device.epoch": ["", "integer", "Milliseconds since 1970."],
};

export const languageAdditions = (): string[] => ['utf8 = { charpattern = "" }', ...declareAll(LANGUAGE)];
export const testingGlobals = (): string[] => [
  ...["computer", "computers"].map((name) => declareValue(name, "table")),
  "player = {}",
  "device = { options = {} }",
  ...declareAll(TESTING),
];
