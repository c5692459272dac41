/** What `moonrack top` shows. */
import { stopwatch } from "../../../base/clock.js";
import type { Client, Overview, Usage } from "../../../protocol/index.js";

/** Computers report this often. */
export const SAMPLE_MS = 1000;

interface Load extends Omit<Usage, "asleep"> {
  /** Of one core, since the sample before. */
  readonly cpuPercent: number;
}

type ComputerFigures = Overview["computers"][number] & Load;

/** The busiest come first. */
export interface Figures extends Omit<Overview, "computers"> {
  readonly users: readonly ({ readonly name: string; readonly computers: readonly ComputerFigures[] } & Load)[];
}

const byLoad = (one: Load, other: Load): number =>
  other.cpuPercent - one.cpuPercent || other.memoryBytes - one.memoryBytes;

function totalOf(loads: readonly Load[]): Load {
  const sum = (field: keyof Load): number => loads.reduce((total, load) => total + load[field], 0);
  return {
    cpuPercent: sum("cpuPercent"),
    cpuMs: sum("cpuMs"),
    memoryBytes: sum("memoryBytes"),
    droppedEvents: sum("droppedEvents"),
  };
}

export class Sampler {
  private before = new Map<number, number>();
  private takenAt = 0;

  constructor(private readonly client: Client) {}

  async take(): Promise<Figures> {
    const { computers, ...rest } = await this.client.request("overview", {});
    const elapsed = stopwatch() - this.takenAt;
    const byOwner = new Map<string, ComputerFigures[]>();
    for (const computer of computers) {
      const spent = Math.max(0, computer.cpuMs - (this.before.get(computer.id) ?? computer.cpuMs));
      const owned = byOwner.get(computer.owner) ?? [];
      owned.push({ ...computer, cpuPercent: (100 * spent) / elapsed });
      byOwner.set(computer.owner, owned);
    }
    this.takenAt += elapsed;
    this.before = new Map(computers.map(({ id, cpuMs }) => [id, cpuMs]));
    const users = [...byOwner].map(([name, owned]) => ({ name, ...totalOf(owned), computers: owned.sort(byLoad) }));
    return { ...rest, users: users.sort(byLoad) };
  }
}

const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

export const HEADING = ["USER", "ID", "POWER", "   CPU", "  CPU TIME", "    MEMORY", "DROPPED", "LABEL"];

const loadCells = ({ cpuPercent, cpuMs, memoryBytes, droppedEvents }: Load): string[] =>
  [`${cpuPercent.toFixed(1)}%`, `${(cpuMs / 1000).toFixed(1)} s`, mebibytes(memoryBytes), `${droppedEvents}`].map(
    (cell, column) => cell.padStart(HEADING[3 + column].length),
  );

export interface Row {
  /** A user's row has none. */
  readonly computer?: number;
  readonly cells: readonly string[];
}

/** Each user's totals, and then their computers. */
export const rowsOf = ({ users }: Figures): Row[] =>
  users.flatMap((user) => [
    { cells: [user.name, "", `${user.computers.filter(({ on }) => on).length} on`, ...loadCells(user), ""] },
    ...user.computers.map((computer) => ({
      computer: computer.id,
      cells: ["", `${computer.id}`, computer.on ? "on" : "off", ...loadCells(computer), computer.label],
    })),
  ]);

export function summaryOf({ users, sessions, workers }: Figures): string {
  const computers = users.reduce((count, user) => count + user.computers.length, 0);
  const resident = mebibytes(workers.reduce((bytes, worker) => bytes + worker.rssBytes, 0));
  return `Computers: ${computers}   Sessions: ${sessions}   Workers: ${workers.length}, holding ${resident}`;
}
