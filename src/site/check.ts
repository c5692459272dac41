/** Checks a project file. Nothing in one is trusted: it may have come from a stranger. */
import type { z } from "zod";
import { mapPath, type PeripheralSpec } from "../../apis/devices/index.js";
import { explain, type Key, Mistake } from "./mistakes.js";
import { computerSchema, peripheralSchema, projectSchema } from "./schema.js";
import type { ComputerSpec, Project } from "./spec.js";

function parse<Data>(schema: z.ZodType<Data>, json: unknown, subject?: string): Data {
  const result = schema.safeParse(json, { error: explain });
  if (!result.success) throw Mistake.of(result.error.issues[0], subject);
  return result.data;
}

/**
 * For a description from the host's own code.
 * @public The library calls it through a lazy import, where knip does not look.
 */
export function checkComputer({ mounts, files, boot, ...rest }: ComputerSpec): ComputerSpec {
  return { ...parse(computerSchema, rest, "The computer"), mounts, files, boot };
}

export const checkPeripheral = (spec: PeripheralSpec): PeripheralSpec =>
  parse(peripheralSchema, spec, "The peripheral");

/** Gives what a path in the file stands for, or throws `Mistake`. `isDisk` says that it must be a folder that exists. */
type Confine = (key: Key, path: string, isDisk: boolean) => string;

/** Returns the project with every id filled in, and every path as `confine` gives it. Throws `Mistake`. */
export function checkProject(json: unknown, confine: Confine): Project {
  const project = parse(projectSchema, json);
  checkComputers(project);
  checkReferences(project);
  confinePaths(project, confine);
  return project;
}

function checkComputers({ computers }: Project): void {
  for (const [index, computer] of computers.entries()) {
    computer.id ??= index;
    const earlier = computers.slice(0, index);
    if (earlier.some((other) => other.id === computer.id)) {
      throw new Mistake(["computers", index, "id"], `is ${computer.id}, like an earlier one. Give each its own id.`);
    }
    if (computer.position && earlier.some((other) => String(other.position) === String(computer.position))) {
      throw new Mistake(["computers", index, "position"], "is that of an earlier computer. Move one of them.");
    }
    const turtleKey = (["fuel", "left", "right", "items"] as const).find((key) => key in computer);
    if (turtleKey && computer.kind !== "turtle") {
      throw new Mistake(["computers", index, turtleKey], 'is only for turtles. Add "kind": "turtle", or remove it.');
    }
  }
}

function peripheralsOf({ computers, cables = {} }: Project): [Key, PeripheralSpec][] {
  const groups = [
    ...computers.map((computer, index) => [["computers", index, "peripherals"], computer.peripherals ?? {}] as const),
    ...Object.entries(cables).map(([name, peripherals]) => [["cables", name], peripherals] as const),
  ];
  return groups.flatMap(([key, group]) =>
    Object.entries<PeripheralSpec>(group).map(([name, spec]): [Key, PeripheralSpec] => [[...key, name], spec]),
  );
}

function checkReferences(project: Project): void {
  const ids = project.computers.map((computer) => computer.id);
  const requireComputer = (key: Key, id: number): void => {
    if (!ids.includes(id)) throw new Mistake(key, `is ${id}, but the computers' ids are ${ids.join(", ")}.`);
  };
  for (const [key, spec] of peripheralsOf(project)) {
    if (spec.type === "computer") requireComputer([...key, "id"], spec.id);
  }
  const wired = new Set<string>();
  for (const [wire, ends] of (project.wires ?? []).entries()) {
    for (const [end, { computer, cable, relay, side }] of ends.entries()) {
      if ((computer === undefined) === (cable === undefined) || (cable !== undefined && relay === undefined)) {
        throw new Mistake(["wires", wire, end], 'needs either a "computer", or a "cable" and a "relay" on it.');
      }
      if (computer !== undefined) requireComputer(["wires", wire, end, "computer"], computer);
      const owner = cable === undefined ? `computer ${computer}` : `cable ${cable}`;
      const peripherals =
        cable === undefined ? project.computers[ids.indexOf(computer)].peripherals : project.cables?.[cable];
      if (relay !== undefined && peripherals?.[relay]?.type !== "redstone_relay") {
        throw new Mistake(
          ["wires", wire, end, "relay"],
          `is "${relay}", but ${owner} has no redstone_relay of that name.`,
        );
      }
      const contact = `${side} of ${relay === undefined ? owner : `${relay} on ${owner}`}`;
      if (wired.has(contact)) throw new Mistake(["wires", wire, end], `wires the ${contact} again. Make it one wire.`);
      wired.add(contact);
    }
  }
}

function confinePaths(project: Project, confine: Confine): void {
  for (const [index, computer] of project.computers.entries()) {
    if (computer.folder !== undefined) computer.folder = confine(["computers", index, "folder"], computer.folder, true);
  }
  for (const [key, spec] of peripheralsOf(project)) {
    Object.assign(
      spec,
      mapPath(spec, (path, option) => confine([...key, option], path, false)),
    );
  }
}
