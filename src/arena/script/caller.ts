import { caller } from "../../sandbox/index.js";
import type { Script } from "./script.js";

/**
 * The script that is running. Every script sees the same handles, so the right to steer a ship or to speak for a
 * player comes from this and never from holding a handle.
 */
export const currentCaller = (): Script => caller<Script>().context;
