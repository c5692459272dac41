/** Checks a project file. Nothing in one is trusted: it may have come from a stranger. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { allowedPath } from "../node/host-paths.js";
import { explain, type Key, Mistake } from "./mistakes.js";
import { projectSchema } from "./schema.js";
import type { PeripheralSpec, Project } from "./spec.js";

/** Returns the project with every id filled in, and every path real and inside `folder`. Throws `Mistake`. */
export function checkProject(json: unknown, folder: string): Project {
  const result = projectSchema.safeParse(json, { error: explain });
  if (!result.success) throw Mistake.of(result.error.issues[0]);
  const project = result.data;
  checkComputers(project);
  checkReferences(project);
  confinePaths(project, folder);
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
    for (const [end, { computer, side }] of ends.entries()) {
      requireComputer(["wires", wire, end, "computer"], computer);
      const contact = `${side} of computer ${computer}`;
      if (wired.has(contact)) throw new Mistake(["wires", wire, end], `wires the ${contact} again. Make it one wire.`);
      wired.add(contact);
    }
  }
}

function confinePaths(project: Project, folder: string): void {
  const confine = (key: Key, path: string): string => {
    const real = allowedPath(resolve(folder, path), [folder]);
    if (real === undefined) throw new Mistake(key, "leads outside the project. Use a path inside its folder.");
    return real;
  };
  for (const [index, computer] of project.computers.entries()) {
    if (computer.folder === undefined) continue;
    const key = ["computers", index, "folder"];
    const written = JSON.stringify(computer.folder);
    computer.folder = confine(key, computer.folder);
    if (!statSync(computer.folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new Mistake(key, `is ${written}, but the project has no such folder. Create it, or mend the name.`);
    }
  }
  for (const [key, spec] of peripheralsOf(project)) {
    if ("output" in spec && spec.output) spec.output = confine([...key, "output"], spec.output);
    if ("disk" in spec && typeof spec.disk === "string") spec.disk = confine([...key, "disk"], spec.disk);
  }
}
