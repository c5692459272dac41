/** The script of the page that `moonrack html` writes. */
import "../styles/base.css";
import "../styles/controls.css";
import "../computers/workspace.css";
import "./page.css";
import { fromLatin1 } from "../../../../base/bytes.js";
import { Console } from "../computers/console.js";
import { devicePanels, mapPanel } from "../computers/devices.js";
import { powerButtons } from "../computers/power.js";
import { ShownComputer, type ShownInfo } from "../computers/remote.js";
import { button } from "../ui/controls.js";
import { askToRisk } from "../ui/dialog.js";
import { box, element, keyedParts, span } from "../ui/dom.js";
import { attempt, toast } from "../ui/toast.js";
import { WorkerSite } from "./worker-site.js";

/** The text that an element of the page holds, gzipped and in Base64. */
function unpack(id: string): Promise<string> {
  const packed = new Blob([fromLatin1(atob(document.getElementById(id)?.textContent ?? ""))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function computerSection(computer: ShownComputer, isFirst: boolean): HTMLElement {
  const terminal = new Console(computer);
  const name = element("h2");
  computer.observe(({ label, id }) => name.replaceChildren(label || `Computer ${id}`));
  const devices = devicePanels(computer);
  if (computer.info.kind === "turtle") devices.prepend(mapPanel(computer));
  const screens = box("screens", box("screen-grid", terminal.element, devices));
  void computer.request("watch", {});
  // The section is not yet in the page.
  if (isFirst) queueMicrotask(() => terminal.focusWithoutKeyboard());
  return element("section", {}, box("toolbar", name, ...powerButtons(computer)), screens);
}

async function reset(site: WorkerSite): Promise<void> {
  if (!(await askToRisk("Reset this page?", "All that has been done on this page will be lost.", "Start again")))
    return;
  await site.erase();
  location.reload();
}

async function start(): Promise<void> {
  const [script, contents] = await Promise.all([unpack("worker"), unpack("contents")]);
  const worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  const site = new WorkerSite(worker, JSON.parse(contents));
  const storage = span("muted storage");
  const sections = element("main");
  const resetButton = button({ label: "Reset", run: () => reset(site) });
  document.body.prepend(box("toolbar", element("h1", {}, document.title), storage, resetButton), sections);

  const show = keyedParts((info: ShownInfo, removed) =>
    sections.appendChild(computerSection(new ShownComputer(site, info, removed), !sections.hasChildNodes())),
  );
  site.observe(() => show(site.computers));
  site.on("notice", ({ message }) => toast(message, "error"));
  site.on("storage", ({ text }) => storage.replaceChildren(text));
  for (const type of ["beforeunload", "visibilitychange"]) addEventListener(type, () => site.post({ type: "save" }));
}

void attempt(start);
