/** Moonrack as a library, in a browser. */
export * from "../sandbox/index.js";
