import type { Share } from "../../../../protocol/index.js";
import { type Action, button, field, select, textInput } from "../ui/controls.js";
import { form, showDialog, submitButton } from "../ui/dialog.js";
import { box, element, fill, span } from "../ui/dom.js";
import type { Remote } from "./remote.js";

const LEVELS: Record<Share["access"], string> = { view: "View only", control: "Control" };

export const shareAction = (remote: Remote): Action => ({ label: "Share", icon: "share", run: () => share(remote) });

async function share(remote: Remote): Promise<void> {
  const name = textInput();
  const level = select(LEVELS);
  const list = box("shares");
  const open = new AbortController();

  const row = ({ user, access }: Share): HTMLElement => {
    const run = (): Promise<void> => remote.request("share", { user, access: "none" });
    const revoke = button({ label: `Stop sharing with ${user}`, icon: "close", run }, "quiet");
    return box("row", element("strong", {}, user), span("badge", LEVELS[access]), revoke);
  };
  const submit = async (): Promise<void> => {
    await remote.request("share", { user: name.value.trim(), access: level.value });
    name.value = "";
  };

  const shown = showDialog("Share", (close) => [
    element("p", { className: "muted" }, "A viewer sees the screens. Control adds the keyboard, power and the files."),
    form(
      submit,
      [box("row", field("User", name), field("Access", level)), list],
      button({ label: "Done", run: close }),
      submitButton("Share"),
    ),
  ]);
  remote.session.observe(() => fill(list, ...remote.info.shares.map(row)), open.signal);
  await shown;
  open.abort();
}
