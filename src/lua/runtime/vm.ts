/**
 * The meters of the machine that is running: fuel, memory and JavaScript stack.
 *
 * They live in one object for the whole process, so that generated code, which machines share, reaches them at a
 * constant address. A task loads them when it starts to run and puts the previous contents back when it stops.
 */
import { LuaError } from "../errors.js";
import type { Frame } from "./frames.js";
import type { Thread } from "./thread.js";
import type { Universe } from "./universe.js";

/** Why `SUSPEND` is travelling up the stack. */
export enum Signal {
  /** The running coroutine saves its frames and carries on. */
  Unwind,
  /** As `Unwind`, because the JavaScript stack is full. The call depth is checked. */
  Deepen,
  /** Every coroutine in the chain of resumes saves its frames, and the innermost carries on. */
  Regroup,
  /** As `Regroup`, because the slice is over or a census is due. */
  Pause,
  /** As `Regroup`, and the run ends whatever is left of its budget: see `Gate` and `Watcher`. */
  Halt,
  /** As `Regroup`, until the promise in `payload` settles. */
  Wait,
  /** The running coroutine yields `payload`. */
  Yield,
  /** The running coroutine raises `payload`, a `Raised`. */
  Raise,
}

/** Words of JavaScript stack that Lua may use: 400 kB, of the 984 that Node has by default. */
export const STACK_WORDS = 50_000;

/** The least that a call takes from `vm.stack`. */
export const FRAME_WORDS = 32;

/** Fuel between two looks at the clock: a few microseconds of translated code, and a look costs 50 ns. */
const QUANTUM = 8192;

/** An allocation up to this size is made first and counted later. Few can happen before the next check. */
const SMALL_BYTES = 4096;

const OVERDRAWN_BYTES = 2 ** 20;

/** Just under the longest string that V8 can make. */
const MAX_RESERVATION = 500 * 2 ** 20;

/** The most values that one call may return. */
export const MAX_RESULTS = 1_000_000;

export const STRING_BYTES = 24;

/** As many as most coroutines save when they yield. */
export const FEW_FRAMES = 8;

export const roomForFrames = (): (Frame | undefined)[] => {
  const _ = undefined;
  return [_, _, _, _, _, _, _, _];
};

class Meters {
  /** What is left of the current quantum. Code that finds none asks `refuel`. */
  fuel = 0;
  /** What is left of the budget, outside the quantum. */
  spare = 0.5;
  expired: (() => boolean) | undefined = undefined;
  /** Bytes that may be allocated before the next census. */
  headroom = 0;
  stack = STACK_WORDS;
  signal = Signal.Unwind;
  payload: unknown = undefined;
  /** The frames saved since `SUSPEND` began to travel, innermost first, how many they are, and how many calls. */
  unwound = roomForFrames();
  unwoundCount = 0;
  unwoundCalls = 0;
  /** Frames that the engine may use again. They hold old values, so they last until the run ends or a census begins. */
  spareFrames: Frame[] | undefined = undefined;
  thread = undefined as unknown as Thread;
  /** Between runs this only lends addresses to objects that the host prints. */
  universe = { lastId: 2 ** 29 } as Universe;
}

export const vm = new Meters();

/** Charges the running script for work, at about one unit for 10 ns. */
export function spend(units: number): void {
  vm.fuel -= units | 0;
}

/** Starts a new quantum. Answers false if the slice is over or a census is due. */
export function refuel(): boolean {
  return vm.headroom >= 0 && drawFuel();
}

/** Whether the budget or the clock says that the slice is over. */
export function isSliceOver(): boolean {
  return vm.spare + vm.fuel <= 0 || vm.expired?.() === true;
}

/** Starts a new quantum if the budget and the clock allow. */
export function drawFuel(): boolean {
  if (isSliceOver()) return false;
  drawQuantum();
  return true;
}

export function drawQuantum(): void {
  const drawn = Math.min(vm.spare, QUANTUM - vm.fuel);
  vm.spare -= drawn;
  vm.fuel = (vm.fuel + drawn) | 0;
}

/** Gives back the rest of the quantum, so that the next check looks at the clock and the headroom. */
export function endQuantum(): void {
  vm.spare += vm.fuel;
  vm.fuel = 0;
}

/** Whether a long loop has to give way now. */
export function mustPause(): boolean {
  return vm.fuel <= 0 && !refuel();
}

/** With less than this much fuel owed, no short call can make `isOverdrawn` true. */
export const SAFE_OVERDRAFT = QUANTUM / 2;

/** Whether the last call took far more fuel than there was. A run of such calls must not wait for the next loop. */
export function isOverdrawn(): boolean {
  return vm.fuel < -QUANTUM && !refuel();
}

/** Notes an allocation. The census that may follow happens at the next check for fuel. */
export function charge(bytes: number): void {
  vm.headroom -= bytes | 0;
  if (vm.headroom < 0) callForCensus();
}

/** Makes the next loop or call stop for a census. Far past the headroom, even the next native stops. */
function callForCensus(): void {
  endQuantum();
  if (vm.headroom > -OVERDRAWN_BYTES) return;
  vm.spare += 2 * QUANTUM;
  vm.fuel = -2 * QUANTUM;
}

/** Thrown to the nearest native or step, which is run again if a census finds room. */
export class MemoryNeeded {
  constructor(readonly bytes: number) {}
}

export function memoryMessage(limit: number): string {
  return `not enough memory (limit: memory = ${limit} MiB)`;
}

/** Charges for an allocation that may be large. It can throw, so it must come before any side effect. */
export function reserve(bytes: number): void {
  if (!(bytes <= SMALL_BYTES || bytes <= vm.headroom)) refuse(bytes);
  charge(bytes);
}

function refuse(bytes: number): never {
  checkSize(bytes);
  throw new MemoryNeeded(bytes);
}

/** Raises the memory error for something that no census could find room for. */
export function checkSize(bytes: number): void {
  const { memory } = vm.universe.limits;
  if (!(bytes <= Math.min(memory * 2 ** 20, MAX_RESERVATION))) throw new LuaError(memoryMessage(memory), 0);
}

/** Pays for a string that is about to be made. */
export function reserveString(length: number): void {
  reserve(STRING_BYTES + length);
  vm.fuel -= length >> 6;
}

/** A longer string may be a rope whose copy has yet to be paid for: see `Ropes`. */
export const LONGEST_PREPAID = 8192;

/** Whatever is about to look at the bytes of a script's string calls this first. */
export function payToRead(text: string): void {
  // The host also reads values between runs, when there is no machine to charge.
  if (text.length > LONGEST_PREPAID) vm.universe.ropes?.pay(text.length);
}

/** Reading a character is what makes V8 copy a rope into one run. The test keeps the read from being dropped. */
export function flatten(text: string): string {
  return text !== "" && text.charCodeAt(0) >= 0 ? text : "";
}

/** V8 copies a shorter slice, and makes a longer one point into its parent. */
const SHORTEST_VIEW = 13;

/** The same text, keeping no larger string alive. Any slice that may be kept has to go through this. */
export const detach = (text: string): string =>
  text.length < SHORTEST_VIEW ? text : [text[0], text.slice(1)].join("");

/** A slice may keep a parent of this size alive, uncounted. */
const LONGEST_PARENT = 128;

/** Joining two pieces takes this long, however short they are. */
const COPY_FUEL = 4;

/** `text.slice(from, to)`, paid for, and never holding on to a long parent. */
export function substring(text: string, from: number, to: number): string {
  const length = to - from;
  if (length <= 1) return length === 1 ? text[from] : "";
  if (length === text.length) return text;
  charge(STRING_BYTES + length);
  vm.fuel -= length >> 4;
  if (length < SHORTEST_VIEW || text.length <= LONGEST_PARENT) return text.slice(from, to);
  vm.fuel -= COPY_FUEL;
  return [text[from], text.slice(from + 1, to)].join("");
}
