/** An admin's choice of the ladder's levels and game types. Nothing changes on the server before Save. */
import type { LadderSource } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field, membership } from "../ui/controls.js";
import { ask } from "../ui/dialog.js";
import { box, type Child, element, fill, span } from "../ui/dom.js";
import { attempt, toast } from "../ui/toast.js";
import { nameFor, readChosen } from "./upload.js";

async function readLevel(input: HTMLInputElement): Promise<[name: string, level: LadderSource]> {
  const chosen = await readChosen(input);
  const [main, ...more] = [...chosen.keys()].filter((file) => /\.level$/i.test(file));
  if (main === undefined || more.length > 0) throw new Error("Choose one .level file, with the scripts that it needs.");
  const { [main]: source, ...files } = Object.fromEntries(chosen);
  return [nameFor(main), { source, files }];
}

export async function chooseLevels(session: Session): Promise<void> {
  const { allLevels, choice } = await session.request("ladder", {});
  const [levels, gameTypes] = [new Set(choice.levels), new Set(choice.gameTypes)];
  const added = new Map<string, LadderSource>();
  const removed = new Set<string>();
  const list = box("arena-choices");

  const remover = (name: string): HTMLElement => {
    const run = (): void => {
      if (!added.delete(name)) removed.add(name);
      show();
    };
    return button({ label: `Remove ${name}`, icon: "remove", run }, "quiet");
  };
  const show = (): void => {
    const kept = allLevels.filter(({ name }) => !removed.has(name));
    const levelsOf = (type: string): Child[] =>
      kept
        .filter(({ game }) => game === type)
        .flatMap(({ name, isStock }) => [membership(name, levels), !isStock && remover(name)]);
    const types = [...new Set(kept.map(({ game }) => game))].sort();
    const isTaken = (name: string): boolean => kept.some((level) => level.name === name);
    fill(
      list,
      ...types.map((type) => box("row", membership(type, gameTypes), ...levelsOf(type))),
      ...[...added.keys()].map((name) =>
        box("row", span("muted", isTaken(name) ? "To replace:" : "To add:"), name, remover(name)),
      ),
      removed.size > 0 && span("muted", `To remove: ${[...removed].join(", ")}`),
    );
  };

  const upload = element("input", { type: "file", accept: ".level,.levelgen,.bot,.lua", multiple: true });
  upload.onchange = () =>
    attempt(async () => {
      const [name, level] = await readLevel(upload);
      upload.value = "";
      added.set(name, level);
      removed.delete(name);
      show();
    });

  const submit = async (): Promise<void> => {
    const { client } = session;
    for (const [name, level] of added) {
      const { warnings } = await client.request("addLevel", { name, ...level });
      if (warnings.length > 0) toast(warnings.join("\n"));
    }
    const ladder = await client.request("ladder", {});
    const fresh = ladder.allLevels.filter(({ name }) => added.has(name));
    await client.request("chooseLevels", {
      levels: [...new Set([...levels, ...added.keys()])].filter((name) => !removed.has(name)),
      gameTypes: [...new Set([...gameTypes, ...fresh.map(({ game }) => game)])],
    });
    for (const name of removed) await client.request("removeLevel", { name });
  };

  show();
  await ask({
    title: "Levels",
    body: [
      element("p", {}, "A level is played if it and its game type are both ticked."),
      list,
      box("arena-fields", field("Add a level, with its scripts", upload)),
    ],
    confirm: "Save",
    submit,
  });
}
