import { Drafts } from "./files/drafts.js";
import type { Session } from "./session.js";
import { forgetToken, showToken } from "./sign-in.js";
import { field, menuButton, numberInput } from "./ui/controls.js";
import { ask, askToRisk, showSecret } from "./ui/dialog.js";
import { count } from "./ui/format.js";

export function accountMenu(session: Session): HTMLElement {
  return menuButton(
    { label: session.user.name, icon: "user" },
    () => [
      session.user.admin && { label: "Invite someone", icon: "share", run: () => invite(session) },
      { label: "Show my token", icon: "copy", run: () => showToken(session.token) },
      { label: "Sign out", icon: "signOut", run: () => signOut(session) },
    ],
    "account",
  );
}

async function invite(session: Session): Promise<void> {
  const uses = numberInput(1, 10_000);
  const days = numberInput(7, 365);
  await ask({
    title: "Invite someone",
    body: [field("People who may use the link", uses), field("Days until it expires", days)],
    confirm: "Make a link",
    async submit() {
      const terms = { uses: uses.valueAsNumber, hours: days.valueAsNumber * 24 };
      const { code, expires } = await session.client.request("invite", terms);
      const advice = `Whoever has this link can make an account until ${new Date(expires).toLocaleString()}.`;
      showSecret("Invite link", advice, "Link", new URL(`#invite=${code}`, location.href).href);
    },
  });
}

/** The next person at this browser must find nothing of the user's. */
async function signOut(session: Session): Promise<void> {
  const drafts = new Drafts(session.user.name);
  const unsaved = drafts.paths().length;
  const loss = unsaved > 0 ? ` Your unsaved changes to ${count(unsaved, "file")} will be discarded.` : "";
  if (!(await askToRisk("Sign out?", `You will need your token to sign in again.${loss}`, "Sign out"))) return;
  drafts.clear();
  forgetToken();
  location.replace(location.pathname);
}
