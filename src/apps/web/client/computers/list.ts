import type { ComputerInfo } from "../../../../protocol/index.js";
import type { Visit } from "../pages/page.js";
import { Screen } from "../screen/screen.js";
import type { Session } from "../session.js";
import { button, menuButton } from "../ui/controls.js";
import { box, element, fill, keyedParts, onAbort } from "../ui/dom.js";
import { createComputer, managementOf } from "./manage.js";
import { nameplate } from "./nameplate.js";
import { Remote } from "./remote.js";

export function computerList({ session, signal }: Visit): HTMLElement {
  const create = button({ label: "New computer", icon: "add", run: () => createComputer(session) }, "primary compact");
  const quota = element("span", { className: "muted", hidden: session.user.isLocal });
  const own = box("cards");
  const shared = box("cards");
  const sharedHeading = element("h2", {}, "Shared with you");
  const empty = box(
    "empty",
    element("h2", {}, "No computers yet"),
    element("p", {}, "A computer runs programs in Lua, and keeps running on the server after you leave."),
    element("p", {}, "A turtle is a computer that also moves, digs and builds in a world of blocks."),
    element("p", {}, button({ label: "Start with a turtle", run: () => createComputer(session, "turtle") }, "primary")),
  );
  const showCards = keyedParts((info: ComputerInfo, removed) =>
    (info.access === "owner" ? own : shared).appendChild(cardOf(session, info, AbortSignal.any([signal, removed]))),
  );
  session.observe(() => {
    showCards(new Map([...session.computers].sort(([one], [other]) => one - other)));
    fill(quota, `${own.childElementCount} of ${session.limits.userComputers}`);
    empty.hidden = own.hasChildNodes();
    sharedHeading.hidden = !shared.hasChildNodes();
  }, signal);

  const head = box("page-head", element("h1", {}, "Your computers"), quota, create);
  return box("page", head, empty, own, sharedHeading, shared);
}

function cardOf(session: Session, info: ComputerInfo, signal: AbortSignal): HTMLElement {
  const remote = new Remote(session, info, signal);
  const link = element("a", { href: `#/computers/${info.id}` }, preview(remote), nameplate(remote));
  const menu = info.access === "owner" && menuButton({ label: "Manage", icon: "more" }, () => managementOf(remote));
  remote.observe(() => {
    link.ariaLabel = remote.name;
  });
  return box("card computer-card", link, menu);
}

/** One frame of the terminal, taken when the card comes into view. A live one for each would use up the bandwidth. */
function preview({ session, info, signal }: Remote): HTMLElement {
  const screen = new Screen(signal);
  const taken = new AbortController();
  const glance = new Remote(session, info, AbortSignal.any([signal, taken.signal]));
  glance.on("screen", (update) => {
    // Frames of an earlier visit may still be arriving. The first of this one is whole.
    if (update.screen !== "terminal" || !update.palette) return;
    screen.update({ ...update, cursor: { ...update.cursor, blink: false } });
    taken.abort();
  });
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    glance.watch();
  });
  observer.observe(screen.element);
  onAbort(signal, () => observer.disconnect());
  return screen.element;
}
