import { overLimit } from "../base/settings/index.js";
import { type Appointment, type Computer, defineWait, KEEP_WAITING } from "../computer/index.js";
import { nextTick, TICK_MS } from "../computer/ticks.js";
import { advise, type HostResult, values } from "../lua/index.js";
import type { Turtle } from "./turtle.js";
import type { Outcome } from "./turtle-actions.js";
import * as actions from "./turtle-actions.js";

const ACTIONS = { ...actions };

type Actions = typeof ACTIONS;
type ArgumentsOf<Name extends keyof Actions> = Parameters<Actions[Name]> extends [Turtle, ...infer Rest] ? Rest : never;

interface Order {
  readonly id: number;
  readonly action: keyof Actions;
  readonly args: readonly unknown[];
}

export interface SavedOrders {
  readonly orders: readonly Order[];
  readonly freeAt: number;
  readonly inventoryChanged: boolean;
}

const ANIMATION_MS = 8 * TICK_MS;

const awaitResponse = defineWait<number>("turtle.response", "turtle_response", (id, [responseId, ...results]) =>
  responseId === id ? values(...results) : KEEP_WAITING,
);

/**
 * Paces a turtle as the game does. It carries out at most one order a tick and answers at once, but an order that
 * is animated keeps the next one waiting for eight ticks.
 */
export class TurtleQueue {
  private orders: Order[] = [];
  private freeAt = 0;
  private next: Appointment | undefined;
  private notice: Appointment | undefined;

  constructor(
    readonly turtle: Turtle,
    readonly computer: Computer,
  ) {
    turtle.watch(({ slots }) => slots && this.noticeInventory());
    computer.on("stop", () => {
      this.orders = [];
      this.next?.cancel();
      this.next = undefined;
    });
  }

  order<Name extends keyof Actions>(action: Name, ...args: ArgumentsOf<Name>): HostResult {
    if (this.orders.length >= this.computer.settings.turtleCommands) {
      return values(false, advise(overLimit("Too many ongoing turtle commands", "turtleCommands")));
    }
    const id = this.computer.nextTaskId();
    this.orders.push({ id, action, args });
    this.schedule();
    return awaitResponse(id);
  }

  save(): SavedOrders {
    return { orders: this.orders, freeAt: this.freeAt, inventoryChanged: this.notice !== undefined };
  }

  restore({ orders, freeAt, inventoryChanged }: SavedOrders, shift: number): void {
    this.orders = [...orders];
    this.freeAt = freeAt + shift;
    this.schedule();
    if (inventoryChanged) this.noticeInventory();
  }

  /** One event covers all the slots that an action changes, and follows that action's response. */
  private noticeInventory(): void {
    this.notice ??= this.computer.clock.after(0, () => {
      this.notice = undefined;
      this.computer.queueEvent("turtle_inventory");
    });
  }

  private schedule(): void {
    if (this.next || this.orders.length === 0) return;
    const { clock } = this.computer;
    const time = Math.max(this.freeAt, nextTick(clock));
    this.next = clock.at(time, () => this.carryOut(time));
  }

  private carryOut(time: number): void {
    const [{ id, action, args }] = this.orders.splice(0, 1);
    const act = ACTIONS[action] as (turtle: Turtle, ...args: readonly unknown[]) => Outcome;
    const { results, animated } = act(this.turtle, ...args);
    this.freeAt = animated ? time + ANIMATION_MS : time;
    this.next = undefined;
    const plain = results.map((result) => (typeof result === "string" ? this.computer.adviser.filter(result) : result));
    this.computer.queueAnswer("turtle_response", id, ...plain);
    this.schedule();
  }
}
