/** A computer, as a debugger sees it. */
import { join, resolve } from "node:path";
import { decodeUtf8 } from "../../base/bytes.js";
import { FileSystemError } from "../../computer/fs/index.js";
import { toUnicode } from "../../computer/terminal/index.js";
import { type HostValue, innermostOf, type Machine, type Table, type Thread } from "../../lua/index.js";
import type { Station } from "../../site/index.js";
import type { Origin, Subject } from "./course.js";
import { keyOfFile } from "./sources.js";

/** Chunks that have no file are the runtime's own too, or the debugger's. */
export const isUsersChunk = (name: string): boolean => !/^(@\/?rom\/|@bios\.lua$|@.*\(test\)$|=)/.test(name);

export class ComputerSubject implements Subject {
  readonly id: number;
  readonly isConfined = false;
  private readonly origins = new Map<string, Origin>();

  /** @param directory What the folders in its description are relative to. */
  constructor(
    private readonly station: Station,
    private readonly directory: string,
  ) {
    this.id = station.computer.id;
  }

  get name(): string {
    const { label, kind, isOn } = this.station.computer;
    return `${kind === "turtle" ? "Turtle" : "Computer"} ${this.id}${label ? ` (${toUnicode(label)})` : ""}${isOn ? "" : ", off"}`;
  }

  get machine(): Machine | undefined {
    const { computer } = this.station;
    computer.hibernator.wake();
    return computer.processor.machine;
  }

  get thread(): Thread | undefined {
    const task = this.machine && this.station.computer.processor.task;
    return task && innermostOf(task);
  }

  get globals(): Table | undefined {
    return this.machine?.globals as Table | undefined;
  }

  originOf(chunkName: string): Origin {
    const origin = this.origins.get(chunkName) ?? this.locate(chunkName);
    this.origins.set(chunkName, origin);
    return origin;
  }

  surroundings(): Record<string, () => HostValue> {
    const { computer, turtle } = this.station;
    const peripherals = (): HostValue =>
      new Map(
        this.station.info.devices.map(({ name, type, cable }) => [
          name,
          cable === undefined ? type : `${type} on ${cable}`,
        ]),
      );
    return {
      Events: () => (this.machine ? computer.processor.events.list().map(({ values }) => values) : []),
      Peripherals: peripherals,
      ...(turtle && {
        Turtle() {
          const { position, facing, fuel, selected, slots, left, right } = turtle.state;
          const [x, y, z] = position;
          const inventory = new Map(slots.flatMap((stack, slot) => (stack ? [[slot + 1, { ...stack }]] : [])));
          return { position: { x, y, z }, facing, fuel, selected: selected + 1, left, right, inventory } as HostValue;
        },
      }),
    };
  }

  private locate(chunkName: string): Origin {
    const { computer, spec } = this.station;
    const { fileSystem } = computer;
    const inside = chunkName === "@bios.lua" ? "rom/bios.lua" : chunkName.replace(/^@\/?/, "");
    const read = (): string | undefined => {
      try {
        return fileSystem.at(inside).withFile("r", (file) => file.read(0, file.size));
      } catch (error) {
        if (error instanceof FileSystemError) return undefined;
        throw error;
      }
    };
    const name = decodeUtf8(inside);
    if (!chunkName.startsWith("@")) return { key: chunkName, name: "(a string)", read: () => chunkName };
    if (inside.startsWith("rom/")) return { key: inside, name, read };
    const mounts = Object.entries({ "": { folder: spec.folder }, ...spec.mounts });
    const [location, { folder }] = mounts.findLast(([at]) => at === "" || name.startsWith(`${at}/`)) ?? mounts[0];
    if (folder === undefined) return { key: `${this.id}:${name}`, name, read };
    const path = join(resolve(this.directory, folder), name.slice(location.length));
    return { key: keyOfFile(path), name, path, read };
  }
}
