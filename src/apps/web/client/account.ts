import { invite } from "./admin/invites.js";
import { Drafts } from "./drafts.js";
import type { Session } from "./session.js";
import { forgetToken, leave, showToken } from "./sign-in.js";
import { menuButton } from "./ui/controls.js";
import { askToRisk } from "./ui/dialog.js";
import { count } from "./ui/format.js";

export function accountMenu(session: Session): HTMLElement {
  return menuButton(
    { label: session.user.name, icon: "user" },
    () => [
      session.user.admin && { label: "Invite someone", icon: "share", run: () => invite(session) },
      { label: "Show my token", icon: "copy", run: () => showToken(session.token) },
      { label: "Sign out", icon: "signOut", run: () => signOut(session) },
    ],
    "account compact",
  );
}

/** The next person at this browser must find nothing of the user's. */
async function signOut(session: Session): Promise<void> {
  const drafts = new Drafts(session.user.name);
  const unsaved = drafts.countInAllTabs();
  const loss = unsaved > 0 ? ` Your unsaved changes to ${count(unsaved, "file")} will be discarded.` : "";
  const consequence = `Every tab will be signed out, and you will need your token to sign in again.${loss}`;
  if (!(await askToRisk("Sign out?", consequence, "Sign out"))) return;
  drafts.clearAllTabs();
  forgetToken();
  leave();
}
