import type { Results, UserSummary } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { type Action, field, menuButton, textInput } from "../ui/controls.js";
import { ask, askToRisk, showSecret } from "../ui/dialog.js";
import { box, span } from "../ui/dom.js";
import { type Row, Table } from "../ui/table.js";
import { userForm } from "./user-form.js";

const showTokenOf = (name: string, token: string): Promise<void> =>
  showSecret(`The token of ${name}`, "Pass it on: it is their password, and is not shown again.", "Token", token);

/** The users, with what an admin can do to each. */
export class UserTable {
  private readonly table = new Table(
    "Users",
    ["Name", "Computers", "Groups", "Grants", "Own quotas", ""],
    ["Grants", "Own quotas"],
  );
  readonly element = this.table.element;
  private listing: Results["users"] = { users: [], invites: [], grants: [], quotas: {} };

  constructor(
    private readonly session: Session,
    private readonly refresh: () => Promise<void>,
  ) {}

  show(listing: Results["users"]): void {
    this.listing = listing;
    this.table.show(listing.users.map((user) => this.rowOf(user)));
  }

  async add(): Promise<void> {
    await this.refresh();
    const [name, form] = [textInput(), userForm(this.listing)];
    const submit = async (): Promise<void> => {
      const { token } = await this.session.request("addUser", { name: name.value.trim(), ...form.read() });
      showTokenOf(name.value.trim(), token);
    };
    await ask({ title: "Add a user", body: [field("Name", name), ...form.fields], confirm: "Add", submit });
    await this.refresh();
  }

  private rowOf({ name, admin, suspended, computers, groups, grants, quotas }: UserSummary): Row {
    const title = span("", name, admin && span("badge", "admin"), suspended && span("badge", "suspended"));
    const own = Object.entries(quotas).map((quota) => quota.join(" "));
    const menu = menuButton({ label: `Manage ${name}`, icon: "more" }, () =>
      this.actionsFor(name).map((action) => ({
        ...action,
        run: () => Promise.resolve(action.run()).then(this.refresh),
      })),
    );
    const lists = [groups, grants, own].map((list) => list.join(", "));
    return { key: name, cells: [title, String(computers), ...lists, box("row", menu)] };
  }

  private actionsFor(name: string): Action[] {
    const { session } = this;
    const user = this.listing.users.find((each) => each.name === name) as UserSummary;
    const edit = { label: "Edit", icon: "edit", run: () => this.edit(user) } as const;
    if (name === session.user.name) return [edit];
    const resume = (): Promise<void> => session.request("editUser", { name, suspended: false });
    return [
      edit,
      user.suspended
        ? { label: "Resume", icon: "run", run: resume }
        : { label: "Suspend", icon: "terminate", run: () => this.suspend(name) },
      { label: "Reset the token", icon: "reboot", run: () => this.reset(name) },
      { label: "Remove", icon: "remove", run: () => this.remove(name) },
    ];
  }

  private edit(user: UserSummary): Promise<boolean> {
    const form = userForm(this.listing, user);
    const submit = (): Promise<void> => this.session.request("editUser", { name: user.name, ...form.read() });
    return ask({ title: `Edit ${user.name}`, body: form.fields, confirm: "Save", submit });
  }

  private async suspend(name: string): Promise<void> {
    const consequence = "Their sessions will be closed and their computers stopped, until you resume them.";
    if (!(await askToRisk(`Suspend ${name}?`, consequence, "Suspend"))) return;
    await this.session.request("editUser", { name, suspended: true });
  }

  private async reset(name: string): Promise<void> {
    const consequence = "Their token will stop working, and you will be shown a new one to give them.";
    if (!(await askToRisk(`Reset the token of ${name}?`, consequence, "Reset"))) return;
    await showTokenOf(name, (await this.session.request("resetUser", { name })).token);
  }

  private async remove(name: string): Promise<void> {
    const consequence = "Their computers, files and bots will be deleted for good.";
    if (!(await askToRisk(`Remove ${name}?`, consequence, "Remove"))) return;
    await this.session.request("removeUser", { name });
  }
}
