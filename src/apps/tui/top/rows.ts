/** The table that `moonrack top` shows. */
import { type ComputerFigures, type Figures, type Load, mebibytes } from "../../load-figures.js";

export const HEADING = ["USER", "ID", "POWER", "   CPU", "  CPU TIME", "    MEMORY", "DROPPED", "LABEL"];

const loadCells = ({ cpuPercent, cpuMs, memoryBytes, droppedEvents }: Load): string[] =>
  [`${cpuPercent.toFixed(1)}%`, `${(cpuMs / 1000).toFixed(1)} s`, mebibytes(memoryBytes), `${droppedEvents}`].map(
    (cell, column) => cell.padStart(HEADING[3 + column].length),
  );

export interface Row {
  /** A user's row has none. */
  readonly computer?: ComputerFigures;
  readonly cells: readonly string[];
}

/** Each user's totals, and then their computers. */
export const rowsOf = ({ users }: Figures): Row[] =>
  users.flatMap((user) => [
    { cells: [user.name, "", `${user.computers.filter(({ on }) => on).length} on`, ...loadCells(user), ""] },
    ...user.computers.map((computer) => ({
      computer,
      cells: ["", `${computer.id}`, computer.on ? "on" : "off", ...loadCells(computer), computer.label],
    })),
  ]);
