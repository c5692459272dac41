import type { Results, UserChanges, UserSummary } from "../../../../protocol/index.js";
import { checkbox, field, membership, textInput } from "../ui/controls.js";
import { box, element, span } from "../ui/dom.js";
import { groupsField } from "./groups.js";

/** One that is not here is shown by its name. */
const QUOTA_LABELS: Readonly<Record<string, string>> = {
  userComputers: "Computers",
  userCpu: "Share of the CPU",
  userMemory: "Memory in all (MiB)",
  userTurnover: "Memory turnover (MiB a second)",
  memory: "Memory of each (MiB)",
  userDisk: "Disk in all (bytes)",
  diskSpace: "Disk of each (bytes)",
  userMessages: "Messages a second",
  userBandwidth: "Bytes a second",
  userHttpRequests: "HTTP requests a minute",
  userHttpBytes: "HTTP bytes a minute",
  userSessions: "Sessions",
  userLinks: "Linked computers",
  userBots: "Bots",
  userBotSize: "Size of a bot (bytes)",
  userMatches: "Matches waiting",
};

type Profile = Pick<UserSummary, "admin" | "grants" | "groups" | "quotas">;

const NEW_USER: Profile = { admin: false, grants: [], groups: [], quotas: {} };

/** The fields for a user's role, grants, groups and quotas. */
export function userForm(
  server: Results["users"],
  user = NEW_USER,
): { readonly fields: HTMLElement[]; read(): UserChanges } {
  let { admin } = user;
  const role = checkbox("Admin", admin, (checked) => {
    admin = checked;
  });
  const grants = new Set(user.grants);
  const groups = groupsField(user.groups);
  const quotas = Object.entries(server.quotas).map(([name, usual]) => {
    const value = String(user.quotas[name] ?? "");
    return {
      name,
      input: textInput({ type: "number", step: "any", required: false, value, placeholder: `${usual}`, title: name }),
    };
  });
  return {
    fields: [
      box("choices", role, span("muted", "Grants:"), ...server.grants.map((grant) => membership(grant, grants))),
      groups.element,
      element(
        "details",
        { open: user !== NEW_USER },
        element("summary", {}, "Quotas. An empty one is the server's."),
        box("quotas", ...quotas.map(({ name, input }) => field(QUOTA_LABELS[name] ?? name, input))),
      ),
    ],
    read: () => ({
      admin,
      grants: [...grants],
      groups: groups.read(),
      quotas: Object.fromEntries(quotas.map(({ name, input }) => [name, input.value ? input.valueAsNumber : null])),
    }),
  };
}
