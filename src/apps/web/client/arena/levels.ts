/** An admin's choice of the ladder's levels and game types. */
import type { Ladder } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field } from "../ui/controls.js";
import { ask, askToRisk } from "../ui/dialog.js";
import { box, element, fill } from "../ui/dom.js";
import { attempt, toast } from "../ui/toast.js";
import { nameFor, readChosen } from "./upload.js";

function checkbox(name: string, chosen: Set<string>): HTMLElement {
  const input = element("input", { type: "checkbox", checked: chosen.has(name) });
  input.onchange = () => (input.checked ? chosen.add(name) : chosen.delete(name));
  return element("label", {}, input, name);
}

export async function chooseLevels(session: Session): Promise<void> {
  const ladder = await session.client.request("ladder", {});
  const [levels, gameTypes] = [new Set(ladder.choice.levels), new Set(ladder.choice.gameTypes)];
  const list = box("arena-choices");

  const show = ({ allLevels }: Ladder): void => {
    const rowFor = (type: string): HTMLElement =>
      box(
        "row",
        checkbox(type, gameTypes),
        ...allLevels
          .filter(({ game }) => game === type)
          .flatMap(({ name, isStock }) => [
            checkbox(name, levels),
            !isStock && button({ label: `Remove ${name}`, icon: "remove", run: () => remove(name) }, "quiet"),
          ]),
      );
    fill(list, ...[...new Set(allLevels.map(({ game }) => game))].sort().map(rowFor));
  };
  const remove = async (name: string): Promise<void> => {
    if (!(await askToRisk(`Remove ${name}?`, "Matches that were played on it can still be watched.", "Remove"))) return;
    await session.client.request("removeLevel", { name });
    levels.delete(name);
    show(await session.client.request("ladder", {}));
  };

  const upload = element("input", { type: "file", accept: ".level,.levelgen,.bot,.lua", multiple: true });
  upload.onchange = () =>
    attempt(async () => {
      const chosen = await readChosen(upload);
      upload.value = "";
      const [main, ...more] = [...chosen.keys()].filter((file) => /\.level$/i.test(file));
      if (main === undefined || more.length > 0)
        throw new Error("Choose one .level file, with the scripts that it needs.");
      const { [main]: source, ...files } = Object.fromEntries(chosen);
      const name = nameFor(main);
      const { warnings } = await session.client.request("addLevel", { name, source, files });
      if (warnings.length > 0) toast(warnings.join("\n"));
      const updated = await session.client.request("ladder", {});
      levels.add(name);
      for (const level of updated.allLevels) if (level.name === name) gameTypes.add(level.game);
      show(updated);
    });

  show(ladder);
  await ask({
    title: "Levels",
    body: [
      element("p", {}, "A level is played if it and its game type are both ticked."),
      list,
      box("arena-fields", field("Add a level, with its scripts", upload)),
    ],
    confirm: "Save",
    submit: () => session.client.request("chooseLevels", { levels: [...levels], gameTypes: [...gameTypes] }),
  });
}
