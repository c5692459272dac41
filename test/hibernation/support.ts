import { expect, onTestFinished } from "vitest";
import { httpAddon } from "../../apis/http.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { FileSystem } from "../../src/computer/fs/index.js";
import { launcher } from "../../src/computer/index.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { Site } from "../../src/site/index.js";
import { makeComputer, TestComputer, testScheduler } from "../support/computer.js";

export function openWorld(file = ":memory:") {
  const world = WorldFile.open(file, { now: () => 0, create: true });
  onTestFinished(() => world.close());
  return world;
}

/**
 * Computers in a world, each running the Lua that is its entry of `programs`. `restart` hibernates them, throws away
 * everything but the world, and resumes them on a new clock, as a new process would.
 */
export class Restartable {
  /** What every computer has printed but its prompt, over all restarts. */
  output = "";

  constructor({ world = openWorld(), ...description }) {
    this.world = world;
    this.description = description;
    this.start();
  }

  start(changes = {}) {
    const { world } = this;
    const { programs = [], project, engine = "jit", addons = () => [], ...rest } = { ...this.description, ...changes };
    const settings = { ...DEFAULT_SETTINGS, ...rest.settings };
    this.scheduler = testScheduler();
    this.faults = [];
    const output = (text) => {
      if (text !== "> ") this.output += text;
    };
    const createComputer = ({ id, kind, colour }) => {
      if (!world.computers.get(id)) world.computers.create({ id });
      const fileSystem = new FileSystem(world.disks.mount("computer", id, { capacity: settings.diskSpace }), settings);
      const program = programs[id] && { source: programs[id], name: "program", args: [] };
      const all = [httpAddon(), launcher({ program, output }), ...addons()];
      const { scheduler } = this;
      const computer = makeComputer({ id, kind, colour, engine, scheduler, settings, fileSystem, addons: all });
      return computer.on("fault", (error) => this.faults.push(error));
    };
    this.site = new Site({ scheduler: this.scheduler, settings, world, createComputer });
    this.site.load(project ?? { computers: [{ id: 0 }] });
    this.notices = this.site.start((computer) => world.snapshots.resume(computer));
    this.computer = this.site.stations[0].computer;
    this.driver = new TestComputer(this.computer, { shell: true });
  }

  stop() {
    this.scheduler.close();
    const running = this.site.stations.map(({ computer }) => computer).filter(({ isOn }) => isOn);
    for (const computer of running) this.world.snapshots.save(computer);
    for (const computer of running) computer.hibernate();
    this.site.close();
    expect(this.faults).toEqual([]);
  }

  restart(changes) {
    this.stop();
    this.start(changes);
  }

  /** Restarts once everything is waiting, and checks that every computer resumed. */
  async resume(changes) {
    await this.scheduler.idle();
    this.restart(changes);
    expect(this.notices).toEqual([]);
    await this.scheduler.idle();
  }

  /** Sends an event, and gives what is printed in answer. */
  async send(name, ...args) {
    const before = this.output.length;
    this.computer.queueEvent(name, ...args);
    await this.scheduler.idle();
    return this.output.slice(before);
  }
}
