/** Full-screen drawing and input on the user's terminal. Nothing here knows about computers or blessed. */
export { Display, hasTerminal, type Scene } from "./display.js";
export { type Colour, contains, DEFAULT_COLOUR, Grid, type Point, type Rectangle } from "./grid.js";
export type { Input, KeyInput, MouseInput, WheelInput } from "./input.js";
