import type { InviteSummary } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field, numberInput } from "../ui/controls.js";
import { ask, askToRisk, showSecret } from "../ui/dialog.js";
import { box } from "../ui/dom.js";
import { formatTime } from "../ui/format.js";
import { Table } from "../ui/table.js";
import { groupsField } from "./groups.js";

export async function invite(session: Session): Promise<void> {
  const [uses, days, groups] = [numberInput(1, { most: 10_000 }), numberInput(7, { most: 365 }), groupsField([])];
  await ask({
    title: "Invite someone",
    body: [field("People who may use the link", uses), field("Days until it expires", days), groups.element],
    confirm: "Make a link",
    async submit() {
      const terms = { uses: uses.valueAsNumber, hours: days.valueAsNumber * 24, groups: groups.read() };
      const { code, expires } = await session.request("invite", terms);
      const advice = `Whoever has this link can make an account until ${formatTime(expires)}.`;
      showSecret("Invite link", advice, "Link", new URL(`#invite=${code}`, location.href).href);
    },
  });
}

export function inviteTable(
  session: Session,
  refresh: () => Promise<void>,
): { readonly element: HTMLElement; show(invites: readonly InviteSummary[]): void } {
  const table = new Table("Invites", ["Expires", "Uses left", "Groups", ""]);
  const revoke = async (id: string): Promise<void> => {
    if (!(await askToRisk("Revoke this invite?", "Its link will make no more accounts.", "Revoke"))) return;
    await session.request("revokeInvite", { id });
    await refresh();
  };
  const cellsOf = ({ id, expires, uses, groups }: InviteSummary) => [
    ...[formatTime(expires), String(uses), groups.join(", ")],
    box("row", button({ label: "Revoke", run: () => revoke(id) })),
  ];
  return {
    element: table.element,
    show(invites) {
      table.element.hidden = invites.length === 0;
      table.show(invites.map((each) => ({ key: each.id, cells: cellsOf(each) })));
    },
  };
}
