import type { Appointment, Clock } from "../base/clock.js";
import type { Settings } from "../base/settings/index.js";
import { Chores } from "../computer/chores.js";
import type { Owner, Scheduler } from "../computer/scheduler.js";
import { TICK_MS } from "../computer/ticks.js";
import { runToEnd, type Sliced } from "../lua/index.js";
import { Agenda, nextRandomTick, RandomTicks } from "./agendas.js";
import type { BlockWorld } from "./block-world.js";
import type { Position } from "./position.js";
import { hashAt, mix, type Random, randomFrom, Salt } from "./random.js";
import type { Shelves } from "./shelves.js";

/** The world works between the ticks of turtles and timers, so that which goes first never depends on history. */
const PHASE_MS = TICK_MS / 2;
/** Work that is late is done as of its own tick, unless it is later than this. */
const LONGEST_LAG = 20;

export interface Timing {
  readonly scheduler: Scheduler;
  readonly clock: Clock;
  readonly settings: Pick<Settings, "worldUpdates">;
  /** Who is charged for the world's work. Without one it is done as it falls due. */
  readonly owner?: Owner | undefined;
}

/** The world's time, and all that is due in it. Only places where something is changing are on any agenda. */
export class Ticks {
  /** For a host whose users share a world. It does the work that is due at a place, or answers how many ticks that must wait. */
  ration: ((position: Position, isLate: boolean, work: () => void) => number) | undefined;
  private readonly blocks: Agenda;
  private readonly updates: Agenda;
  private readonly mobs: Agenda;
  private readonly growth = new RandomTicks();
  /** Does the work in its owner's turns, so that it takes nothing from anybody else. */
  private readonly job: Chores | undefined;
  /** The world's tick less the clock's. */
  private readonly offset: number;
  /** The time of the work that is being done. */
  private current: number | undefined;
  /** The place that is having a random tick, and so is known to have its next. */
  private growing: Position | undefined;
  private appointment: Appointment | undefined;
  private appointedTick = Infinity;
  /** The count of updates at which this tick's allowance is used up. */
  private lastUpdate = 0;
  private isClosed = false;

  /** @param start The tick at which it was stored. A world that never was has the clock's own time. */
  constructor(
    private readonly world: BlockWorld,
    shelves: Shelves,
    private readonly timing: Timing,
    start: number | undefined,
  ) {
    this.blocks = new Agenda(shelves, "due/block");
    this.updates = new Agenda(shelves, "due/update");
    this.mobs = new Agenda(shelves, "due/mob");
    this.job = timing.owner && new Chores(timing.scheduler, timing.owner);
    this.offset = start === undefined ? 0 : start - this.clockTick;
    this.appoint();
  }

  get now(): number {
    return this.current === undefined ? this.clockTick + this.offset : Math.floor(this.current);
  }

  /** Calls the `tick` of the block at a position after some ticks, unless it is due sooner. */
  schedule(position: Position, delay: number): void {
    this.add(this.blocks, position, this.now + Math.max(1, delay));
  }

  isScheduled(position: Position): boolean {
    return this.blocks.has(position);
  }

  cancel(position: Position): void {
    this.blocks.remove(position);
  }

  postponeUpdate(position: Position): void {
    this.add(this.updates, position, this.now + 1);
  }

  scheduleMob(position: Position, delay: number): void {
    this.add(this.mobs, position, this.now + delay);
  }

  /** Gives a position its random ticks, for as long as its block is growing. */
  watchGrowth(position: Position): void {
    if (position !== this.growing && this.growth.admit(position)) this.awaitRandomTick(position);
  }

  /** Numbers that are fixed by a place and the present tick. */
  randomAt(position: Position, salt = Salt.Growth): Random {
    return randomFrom(mix(hashAt(this.world.terrain.seed, salt, position[0], position[1], position[2]), this.now));
  }

  close(): void {
    this.isClosed = true;
    this.appointment?.cancel();
  }

  private get clockTick(): number {
    return Math.floor((this.timing.clock.now() - PHASE_MS) / TICK_MS);
  }

  private get next(): number {
    return Math.min(this.updates.next, this.blocks.next, this.mobs.next, this.growth.next);
  }

  private add(agenda: Agenda | RandomTicks, position: Position, time: number): void {
    if (agenda.add(position, time) && this.current === undefined && !this.job?.hasWork) this.appoint();
  }

  private appoint(): void {
    const tick = Math.max(Math.floor(this.next), this.now + 1);
    if (tick >= this.appointedTick || this.isClosed) return;
    this.appointment?.cancel();
    this.appointedTick = tick;
    const time = (tick - this.offset) * TICK_MS + PHASE_MS;
    this.appointment = this.timing.clock.inPassing(time, this.begin, this.isAwaited);
  }

  /** Growth and mobs never bring a computer an event. Redstone and hoppers can, if they reach one. */
  private readonly isAwaited = (): boolean =>
    this.blocks.size + this.updates.size > 0 && this.world.computers.isListening();

  private readonly begin = (): void => {
    this.appointedTick = Infinity;
    this.lastUpdate = this.world.updates.count + this.timing.settings.worldUpdates;
    if (this.job) void this.job.add(this.work());
    else runToEnd(this.work());
  };

  /** Does what is due, as far as one tick's allowance goes. */
  private *work(): Sliced {
    const { updates } = this.world;
    const { now } = this;
    for (let time = this.next; time < now + 1 && updates.count < this.lastUpdate && !this.isClosed; time = this.next) {
      this.current = Math.max(time, now - LONGEST_LAG);
      updates.count++;
      try {
        if (this.ration) this.doRationed(time, time < now);
        else updates.together(() => this.doFirst(time));
      } finally {
        this.current = undefined;
      }
      yield;
    }
    this.appoint();
  }

  private doFirst(time: number): void {
    const { world, updates, blocks, mobs, growth } = this;
    if (updates.next === time) world.updates.recheck([updates.takeFirst()]);
    else if (blocks.next === time) this.tickBlock(blocks.takeFirst());
    else if (mobs.next === time) world.mobs.move(mobs.takeFirst());
    else this.grow(growth.takeFirst());
  }

  private doRationed(time: number, isLate: boolean): void {
    const work = (): void => this.world.updates.together(() => this.doFirst(time));
    const agenda = [this.updates, this.blocks, this.mobs].find(({ next }) => next === time);
    const delay = agenda ? this.ration?.(agenda.first, isLate, work) : work();
    if (agenda && delay) agenda.add(agenda.takeFirst(), this.clockTick + this.offset + delay);
  }

  private tickBlock(position: Position): void {
    const { world } = this;
    const block = world.get(position);
    if (world.occupantAt(position)) world.updates.signalChanged(position);
    else block.behaviour.tick?.(world, position, block);
  }

  private grow(position: Position): void {
    const { world } = this;
    const block = world.get(position);
    const { growth } = block.behaviour;
    if (growth?.isActive(world, position, block)) {
      this.awaitRandomTick(position);
      this.growing = position;
      growth.tick(world, position, block, this.randomAt(position));
      this.growing = undefined;
    } else this.growth.dismiss(position);
  }

  private awaitRandomTick(position: Position): void {
    this.add(this.growth, position, nextRandomTick(this.world.terrain.seed, position, this.current ?? this.now + 1));
  }
}
