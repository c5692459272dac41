import { expect, onTestFinished } from "vitest";
import { httpAddon } from "../../apis/http.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { craftosPcPlugin, loadProject, Site } from "../../src/site/index.js";
import { TestComputer, testScheduler } from "../support/computer.js";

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
    const plugin = {
      describe: (id, spec) => ({
        ...spec,
        boot: { program: programs[id] && { source: programs[id], name: "program", args: [] }, output: "printed" },
      }),
      equip: ({ computer }) => void computer.addons.push(httpAddon(), ...addons()),
    };
    const { scheduler } = this;
    this.notices = [];
    this.site = new Site({ scheduler, settings, engine, seed: 0, store: world, plugins: [craftosPcPlugin, plugin] });
    this.site.on("output", ({ bytes }) => output(bytes));
    this.site.on("fault", ({ error }) => this.faults.push(error));
    this.site.on("notice", ({ message }) => this.notices.push(message));
    loadProject(this.site, project ?? { computers: [{ id: 0 }] });
    this.site.start();
    this.computer = this.site.stations[0].computer;
    this.driver = new TestComputer(this.computer, { shell: true });
  }

  stop() {
    this.scheduler.close();
    this.site.hibernate();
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
