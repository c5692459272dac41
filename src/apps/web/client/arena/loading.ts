import { messageOf } from "../../../../base/errors.js";
import type { Client } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { box, element, fill } from "../ui/dom.js";

/** Fills a container with what `load` makes, or with why it could not, and tries again after a reconnection. */
export function loaded(
  session: Session,
  signal: AbortSignal,
  className: string,
  load: (client: Client) => Promise<Node>,
): HTMLElement {
  const container = box(className, box("empty", "Loading…"));
  let isDone = false;
  session.onConnect(async (client) => {
    if (isDone) return;
    try {
      fill(container, await load(client));
      isDone = true;
    } catch (error) {
      fill(container, box("empty", messageOf(error), element("a", { href: "#/arena" }, "Back to the ladder")));
    }
  }, signal);
  return container;
}
