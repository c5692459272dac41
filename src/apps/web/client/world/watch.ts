import { messageOf } from "../../../../base/errors.js";
import type { Inspection, Target } from "../../../../site/player/messages.js";
import type { Remote } from "../computers/remote.js";
import { keepFresh } from "../ui/dom.js";

const REFRESH_MS = 400;

/** Calls `show` whenever the target looks different, or with why it cannot be seen, until the remote's signal aborts. */
export function watchTarget(remote: Remote, target: Target, show: (seen: Inspection | string) => void): void {
  let last = "";
  const look = async (): Promise<void> => {
    const seen = await remote.request("inspect", target).catch(messageOf);
    const text = JSON.stringify(seen);
    if (text !== last && !remote.signal.aborted) show(seen);
    last = text;
  };
  void keepFresh(look, REFRESH_MS, remote.signal);
}
