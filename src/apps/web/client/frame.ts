/** What surrounds every page: the navigation bar, the account menu, and the choice of page by the address. */
import { accountMenu } from "./account.js";
import { PAGES } from "./pages/index.js";
import type { Session } from "./session.js";
import { box, element, fill, onAbort, span } from "./ui/dom.js";
import { toast } from "./ui/toast.js";

export function showFrame(root: HTMLElement, session: Session, signal: AbortSignal): void {
  const links = PAGES.map(({ path, title }) => element("a", { href: `#/${path}` }, title));
  const brand = span("brand", element("img", { src: "icon.svg", alt: "" }), span("label", "Moonrack"));
  const offline = box("notice", "The connection was lost. Reconnecting…");
  const account = !session.user.isLocal && accountMenu(session);
  const main = element("main");
  fill(root, element("header", {}, brand, element("nav", {}, ...links), account), offline, main);

  offline.role = "status";
  session.observe(() => {
    offline.hidden = session.isConnected;
    for (const [index, link] of links.entries()) link.hidden = PAGES[index].isFor?.(session.user) === false;
  }, signal);
  session.on("failure", ({ message }) => toast(message, "error"), signal);

  let visit = new AbortController();
  const route = (): void => {
    const [path, ...rest] = location.hash.split("/").slice(1);
    const page =
      PAGES.find((candidate) => candidate.path === path && candidate.isFor?.(session.user) !== false) ?? PAGES[0];
    visit.abort();
    visit = new AbortController();
    document.title = `${page.title} · Moonrack`;
    for (const [index, link] of links.entries()) link.ariaCurrent = PAGES[index] === page ? "page" : null;
    fill(main, page.open({ session, rest, signal: visit.signal }));
  };
  addEventListener("hashchange", route, { signal });
  onAbort(signal, () => visit.abort());
  route();
}
