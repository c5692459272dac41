/** A world and the two scripts that play in it. The same seed and scripts always give the same match. */
import { Sandbox } from "moonrack-sandbox";
import prelude from "../lua/prelude.lua";
import { Drone, Enemy, globals } from "./api.js";
import { canSee, createWorld, dronesOf, step, TICKS_PER_SECOND } from "./world.js";

export const FUEL = 50_000;

export class Match {
  /** The fuel that each team's last turn took. */
  fuel = [0, 0];

  /** `listener` has `onOutput(team, line)` and `onError(team, error)`. `snapshots` are the scripts of a saved match. */
  constructor(world, listener, snapshots) {
    this.world = world;
    this.listener = listener;
    this.sandboxes = [0, 1].map((team) => {
      const options = {
        context: { world, team },
        globals,
        prelude,
        seed: team,
        clock: () => world.tick / TICKS_PER_SECOND,
        fuel: FUEL,
        fuelPer: "tick",
        limits: { memory: 4 },
        onOutput: (line) => listener.onOutput(team, line),
      };
      if (snapshots === undefined) return new Sandbox(options);
      return Sandbox.restore(snapshots[team], { ...options, restoreObject: (id) => world.drones[id - 1] });
    });
  }

  static start(seed, listener) {
    return new Match(createWorld(seed), listener);
  }

  static restore({ world, snapshots }, listener) {
    return new Match(structuredClone(world), listener, snapshots);
  }

  save() {
    const snapshots = this.sandboxes.map((sandbox) => sandbox.snapshot({ saveObject: (drone) => drone.id }));
    return { world: structuredClone(this.world), snapshots };
  }

  /** Gives a team its script, or a new one in the middle of the match. If that fails, the old one plays on. */
  install(team, source, name) {
    return this.report(team, this.sandboxes[team].reloadNow(source, { name }));
  }

  /** Plays one tick, and answers with what happened in it. */
  tick() {
    for (const team of this.world.tick % 2 === 0 ? [0, 1] : [1, 0]) this.takeTurn(team);
    const events = step(this.world);
    for (const team of [0, 1]) this.updateFog(team);
    for (const { type, drone, victim } of events) {
      if (type === "zap") this.notify(victim.team, "onZapped", Drone.wrap(victim), Enemy.wrap(drone));
    }
    return events;
  }

  takeTurn(team) {
    const sandbox = this.sandboxes[team];
    const before = sandbox.fuelUsed;
    this.report(team, sandbox.has("onTick") ? sandbox.tick("onTick") : sandbox.tick());
    this.fuel[team] = sandbox.fuelUsed - before;
  }

  /** A script may have kept an enemy that it saw earlier, and must not follow it into the fog. */
  updateFog(team) {
    const sandbox = this.sandboxes[team];
    for (const drone of dronesOf(this.world, 1 - team)) {
      if (canSee(this.world, team, drone)) sandbox.grant(Enemy.wrap(drone));
      else sandbox.revoke(Enemy.wrap(drone), "lost from sight");
    }
  }

  /** The handler runs even if `onTick` is in the middle of a long think. */
  notify(team, handler, ...args) {
    const sandbox = this.sandboxes[team];
    if (sandbox.has(handler)) sandbox.interrupt(handler, ...args).result.then((outcome) => this.report(team, outcome));
  }

  /** Answers whether all is well. */
  report(team, { status, error }) {
    if (status === "failed" && error.message !== "cancelled") this.listener.onError(team, error);
    return status !== "failed";
  }
}
