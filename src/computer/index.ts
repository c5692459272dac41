export { type Appointment, Clock, RealClock, VirtualClock } from "../base/clock.js";
export { type Chore, Chores } from "./chores.js";
export {
  type Addon,
  COMPUTER_KINDS,
  Computer,
  type ComputerKind,
  type ComputerOptions,
  type Stop,
} from "./computer.js";
export type { Peripheral } from "./device.js";
export type { AddonState, Hibernation, StoredMachine } from "./hibernation.js";
export { type Input, keystrokesOf, sendInput, typeByte } from "./input.js";
export { type Attachment, connect, type Port } from "./peripherals.js";
export { Job, Owner, Scheduler, type Slice } from "./scheduler.js";
export { isSide, SIDES, type Side } from "./sides.js";
export { awaitTask, defineWait, KEEP_WAITING } from "./waiting.js";
