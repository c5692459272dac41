/** The dialogs that create, change and remove computers. */
import { fromUnicode, toLabel } from "../../../../computer/terminal/charset.js";
import type { ComputerInfo } from "../../../../protocol/index.js";
import { Drafts } from "../drafts.js";
import type { Session } from "../session.js";
import { type Action, field, numberInput, select, textInput } from "../ui/controls.js";
import { ask } from "../ui/dialog.js";
import { box, element } from "../ui/dom.js";
import type { Remote } from "./remote.js";
import { shareAction } from "./share.js";

/** The largest monitor in the game, in blocks. */
const MONITOR_BLOCKS = { width: 8, height: 6 };

const networkChoice = ({ user }: Session, chosen?: string): HTMLSelectElement =>
  select(Object.fromEntries(user.networks.map((network) => [network, network])), chosen);

const labelInput = ({ limits }: Session, value = ""): HTMLInputElement =>
  textInput({ required: false, placeholder: "Optional", maxLength: limits.labelLength, value });

/** The computer would put a question mark in place of a character that it lacks. */
function labelIn({ value }: HTMLInputElement): string {
  const stray = [...value.normalize("NFC")].find((each) => each !== "?" && toLabel(fromUnicode(each)) === "?");
  if (stray) throw new Error(`A label cannot have "${stray}": a computer knows only the letters of Latin-1.`);
  return value;
}

export function createComputer(session: Session, usualKind: ComputerInfo["kind"] = "computer"): Promise<boolean> {
  const label = labelInput(session);
  const kind = select({ computer: "Computer", turtle: "Turtle", pocket: "Pocket computer" }, usualKind);
  const model = select({ advanced: "Advanced", basic: "Basic (grey, no mouse)" });
  const network = networkChoice(session);
  return ask({
    title: "New computer",
    body: [
      field("Label", label),
      box("row", field("Kind", kind), field("Model", model)),
      !session.user.isLocal && field("Network", network),
    ],
    confirm: "Create",
    async submit() {
      const { id } = await session.request("create", {
        label: labelIn(label),
        kind: kind.value,
        colour: model.value === "advanced",
        network: network.value,
      });
      location.hash = `#/computers/${id}`;
    },
  });
}

/** What the user may change about a computer. */
export function managementOf(remote: Remote): Action[] {
  const relabel: Action = { label: "Change label", icon: "edit", run: () => changeLabel(remote) };
  if (remote.info.access !== "owner") return remote.mayControl ? [relabel] : [];
  const network: Action = { label: "Change network", icon: "network", run: () => changeNetwork(remote) };
  return [
    relabel,
    ...(remote.session.user.isLocal ? [] : [shareAction(remote), network]),
    { label: "See its world", icon: "fullScreen", run: () => location.assign(`#/world/${remote.info.id}`) },
    { label: "Attach a monitor", icon: "monitor", run: () => attachMonitor(remote) },
    { label: "Attach a speaker", icon: "sound", run: () => remote.request("attach", { device: { type: "speaker" } }) },
    { label: "Remove", icon: "remove", run: () => remove(remote) },
  ];
}

function changeLabel(remote: Remote): Promise<boolean> {
  const label = labelInput(remote.session, remote.info.label);
  const submit = (): Promise<void> => remote.request("label", { label: labelIn(label) });
  return ask({ title: "Change label", body: [field("Label", label)], confirm: "Change", submit });
}

function changeNetwork(remote: Remote): Promise<boolean> {
  const network = networkChoice(remote.session, remote.network);
  return ask({
    title: "Change network",
    body: [
      element("p", {}, "Its modem reaches the computers on the same network. Its programs run on."),
      field("Network", network),
    ],
    confirm: "Change",
    submit: () => remote.request("network", { network: network.value }),
  });
}

function attachMonitor(remote: Remote): Promise<boolean> {
  const width = numberInput(3, { most: MONITOR_BLOCKS.width });
  const height = numberInput(2, { most: MONITOR_BLOCKS.height });
  return ask({
    title: "Attach a monitor",
    body: [box("row", field("Blocks wide", width), field("Blocks high", height))],
    confirm: "Attach",
    submit: () =>
      remote.request("attach", {
        device: { type: "monitor", width: width.valueAsNumber, height: height.valueAsNumber },
      }),
  });
}

function remove(remote: Remote): Promise<boolean> {
  return ask({
    title: "Remove this computer?",
    body: [element("p", {}, element("strong", {}, remote.name), " and all its files will be deleted for good.")],
    confirm: "Remove",
    danger: true,
    async submit() {
      await remote.request("destroy", {});
      new Drafts(remote.session.user.name, remote.info.id).clearAllTabs();
      location.hash = "#/computers";
    },
  });
}
