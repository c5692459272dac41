/** What `moonrack top` shows, in a page. */
import { type ComputerFigures, type Figures, figuresOf, type Load, summaryOf, titleOf } from "../../../load-figures.js";
import type { Session } from "../session.js";
import { button } from "../ui/controls.js";
import { askToRisk } from "../ui/dialog.js";
import { box, element, fill, keepFresh, span } from "../ui/dom.js";
import { formatBytes } from "../ui/format.js";
import { type Row, Table } from "../ui/table.js";

/** Computers report this often. */
const REFRESH_MS = 1000;

const loadCells = ({ cpuPercent, memoryBytes, cpuMs, droppedEvents }: Load): string[] => [
  `${cpuPercent.toFixed(1)}%`,
  formatBytes(memoryBytes),
  `${(cpuMs / 1000).toFixed(1)} s`,
  String(droppedEvents),
];

export function loadSection(session: Session, signal: AbortSignal): HTMLElement[] {
  const details = ["CPU time", "Dropped events"];
  const table = new Table("Load", ["User and computer", "CPU", "Memory", ...details, ""], details);
  const summary = span("muted");
  let figures: Figures | undefined;

  const stop = async (computer: ComputerFigures): Promise<void> => {
    const consequence = "It will be switched off. Its owner can switch it on again.";
    if (!(await askToRisk(`Stop ${titleOf(computer)}?`, consequence, "Stop"))) return;
    await session.request("stop", { computer: computer.id });
  };
  const rowOf = (computer: ComputerFigures): Row => {
    const { id, label, on } = computer;
    const control = on ? button({ label: "Stop", run: () => stop(computer) }) : span("muted", "off");
    if (on) control.ariaLabel = `Stop ${titleOf(computer)}`;
    return { key: `#${id}`, cells: [`#${id} ${label}`, ...loadCells(computer), box("row", control)] };
  };
  const refresh = async (): Promise<void> => {
    figures = figuresOf(await session.request("overview", {}), table.isInUse ? figures : undefined);
    fill(summary, summaryOf(figures));
    table.show(
      figures.users.flatMap((user) => [
        { key: user.name, className: "total", cells: [user.name, ...loadCells(user), ""] },
        ...user.computers.map(rowOf),
      ]),
    );
  };
  void keepFresh(refresh, REFRESH_MS, signal);
  return [box("page-head", element("h2", {}, "Load"), summary), table.element];
}
