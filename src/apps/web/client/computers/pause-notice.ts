import { button } from "../ui/controls.js";
import { box } from "../ui/dom.js";
import type { Remote } from "./remote.js";

/** Says why the screen does not answer while its world is paused. */
export function pauseNotice(remote: Remote): HTMLElement {
  const resume = button({ label: "Resume", icon: "run", run: () => remote.request("setSpeed", { speed: 1 }) });
  const notice = box("notice", "Time is paused in this world.", remote.info.access === "owner" && resume);
  Object.assign(notice, { role: "status", hidden: true });
  remote.on("usage", ({ paused }) => notice.toggleAttribute("hidden", !paused));
  return notice;
}
