import { bootTestComputer } from "../support/computer.js";

/** Quotes bytes as a Lua string. */
const lua = (bytes) => `"${[...bytes].map((byte) => `\\${String(byte.charCodeAt(0)).padStart(3, "0")}`).join("")}"`;

/** Starts a command line on a test computer, and gives what it prints once it has ended. */
export function start(computer, line) {
  const before = computer.output.length;
  const job = computer.run(`shell.run(${lua(line)})`);
  return async () => {
    await job;
    return computer.output.slice(before);
  };
}

/** Runs a command line to its end, and gives what it printed. */
export const shell = (computer, line) => start(computer, line)();

/** Boots a computer and leaves a command line running on it, until `finished` is awaited. */
export async function open(line, options) {
  const computer = await bootTestComputer(options);
  const finished = start(computer, line);
  await computer.settle();
  return Object.assign(computer, { finished });
}

export async function contents(computer, path) {
  const [bytes] = await computer.run(`
    local file = fs.open(${lua(path)}, "rb")
    return file and file.readAll(), file and file.close()`);
  return bytes;
}

export async function send(computer, ...event) {
  computer.computer.queueEvent(...event);
  await computer.settle();
}

export const rows = (computer) => computer.screen().split("\n");

/** The blit digits of the start of a row, which is counted from 1. */
export function coloursOf(computer, row, length, layer = "text") {
  const { colours, width } = computer.computer.terminal;
  const cells = [...colours.subarray((row - 1) * width, (row - 1) * width + length)];
  return cells.map((cell) => (layer === "text" ? cell & 15 : cell >> 4).toString(16)).join("");
}

/** Chooses an item from the Ctrl menu by its first letter. */
export async function choose(computer, item) {
  await computer.press("leftCtrl");
  await computer.type(item[0].toLowerCase());
}
