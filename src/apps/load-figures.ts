/** What a server's users and computers are using, for `moonrack top` and the admin's screen. */
import type { Overview, Usage } from "../protocol/index.js";

export type Load = Required<Omit<Usage, "asleep" | "paused">>;

export type ComputerFigures = Overview["computers"][number] & Load;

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

/** The busiest come first. With `held`, all keep the order that they have there, so that one can be chosen. */
export function figuresOf({ computers, ...rest }: Overview, held?: Figures): Figures {
  const keys = held?.users.flatMap(({ name, computers }) => [name, ...computers.map(({ id }) => id)]) ?? [];
  const places = new Map(keys.map((key, place) => [key, place]));
  const byPlace = (one: string | number, other: string | number): number =>
    (places.get(one) ?? keys.length) - (places.get(other) ?? keys.length);

  const byOwner = new Map<string, ComputerFigures[]>();
  for (const computer of computers) {
    const owned = byOwner.get(computer.owner) ?? [];
    owned.push({ ...computer, cpuPercent: computer.cpuPercent ?? 0 });
    byOwner.set(computer.owner, owned);
  }
  const users = [...byOwner].map(([name, owned]) => ({
    name,
    ...totalOf(owned),
    computers: owned.sort((one, other) => byPlace(one.id, other.id) || byLoad(one, other)),
  }));
  return { ...rest, users: users.sort((one, other) => byPlace(one.name, other.name) || byLoad(one, other)) };
}

export const titleOf = ({ id, owner, label }: ComputerFigures): string =>
  `computer ${id}${label && ` (${label})`} of ${owner}`;

export const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

export function summaryOf({ users, sessions, workers }: Figures): string {
  const computers = users.reduce((count, user) => count + user.computers.length, 0);
  const resident = mebibytes(workers.reduce((bytes, worker) => bytes + worker.rssBytes, 0));
  return `Computers: ${computers}   Sessions: ${sessions}   Workers: ${workers.length}, holding ${resident}`;
}
