/** Writes, uploads and submits a bot. */

import { requires } from "../../../../arena/requires.js";
import type { Client } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field, textInput } from "../ui/controls.js";
import { ask, askToRisk, form, submitButton } from "../ui/dialog.js";
import { box, element, fill, onAbort } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import { loaded } from "./loading.js";
import { nameFor, readChosen } from "./upload.js";

const FIRST_BOT = `function onTick()
  local enemy = bot:findClosestEnemy(-1)
  if not enemy then return end

  local waypoint = bot:getWaypoint(enemy:getPos())
  if waypoint then bot:setThrust(1, waypoint) end

  local angle = bot:getFiringSolution(enemy)
  if angle then
    bot:setAngle(angle)
    bot:fireWeapon(Weapon.Phaser)
  end
end
`;

/** The bot's own file, among the files that it requires. */
const MAIN = "";

interface Draft {
  name: string;
  readonly files: Map<string, string>;
}

/** Edits that have not been submitted, by user and bot, so that a look at a match loses none. */
const drafts = new Map<string, Draft>();

async function draftOf(client: Client, bot: string): Promise<Draft> {
  const { name, source, files = {} } = bot ? await client.request("readBot", { bot }) : { name: "", source: FIRST_BOT };
  return { name, files: new Map([[MAIN, source], ...Object.entries(files)]) };
}

export function botEditor(session: Session, bot: string, signal: AbortSignal): HTMLElement {
  const key = `${session.user.name} ${bot}`;
  return loaded(session, signal, "page", async (client) => {
    const { CodeEditor } = await import("../files/code-editor.js");
    const draft = drafts.get(key) ?? (await draftOf(client, bot));
    const { files } = draft;
    const [frame, tabs] = [box("card arena-editor"), box("row arena-files")];
    let editor: InstanceType<typeof CodeEditor> | undefined;
    onAbort(signal, () => editor?.destroy());

    const keep = (): void => {
      draft.name = name.value;
      drafts.set(key, draft);
    };
    const name = textInput({ value: draft.name, maxLength: 24, oninput: keep });

    const show = (path: string): void => {
      const onChange = (): void => {
        files.set(path, editor?.text ?? "");
        keep();
      };
      editor?.destroy();
      editor = new CodeEditor({
        name: "bot.lua",
        text: files.get(path) ?? "",
        onChange,
        onSave: () => contents.requestSubmit(),
      });
      frame.replaceChildren(editor.element);
      const tabFor = (other: string): HTMLElement =>
        Object.assign(button({ label: other || "Bot", run: () => show(other) }), {
          ariaPressed: String(other === path),
        });
      fill(
        tabs,
        ...[...files.keys()].map(tabFor),
        button({ label: "Add a file", run: addFile }),
        path !== MAIN && button({ label: "Delete this file", run: () => deleteFile(path) }),
      );
    };
    const addFile = async (): Promise<void> => {
      const module = textInput({ pattern: "[\\w\\-]+([.][\\w\\-]+)*", title: "Such as util, or ai.paths" });
      if (!(await ask({ title: "Add a file", body: [field("The name to require it by", module)], confirm: "Add" })))
        return;
      const path = `${module.value.replace(/\.lua$/, "").replaceAll(".", "/")}.lua`;
      files.set(path, files.get(path) ?? "");
      keep();
      show(path);
    };
    const deleteFile = async (path: string): Promise<void> => {
      if (!(await askToRisk(`Delete ${path}?`, "It will be gone from the bot once you submit.", "Delete"))) return;
      files.delete(path);
      keep();
      show(MAIN);
    };

    const upload = element("input", { type: "file", accept: ".bot,.lua", multiple: true });
    upload.onchange = () =>
      attempt(async () => {
        const chosen = await readChosen(upload);
        // A Lua file by itself is the bot, unless the bot already has or requires one of its name.
        const isModule = (file: string): boolean =>
          files.has(file) || [...files.values(), ...chosen.values()].some((text) => requires(text, file));
        const names = [...chosen.keys()];
        const main = names.find((file) => file.endsWith(".bot")) ?? names.find((file) => !isModule(file));
        for (const [file, text] of chosen) files.set(file === main ? MAIN : file, text);
        name.value ||= nameFor(main ?? "");
        keep();
        show(main === undefined ? (names[0] ?? MAIN) : MAIN);
      });
    const submit = async (): Promise<void> => {
      const { [MAIN]: source, ...others } = Object.fromEntries(files);
      await session.client.request("submitBot", { name: name.value, source, files: others });
      drafts.delete(key);
      location.hash = "#/arena";
    };
    const contents = form(
      submit,
      [box("arena-fields", field("Name", name), field("Load a file", upload)), tabs, frame],
      submitButton("Submit"),
    );
    show(MAIN);
    return box("stack", element("h1", {}, bot.startsWith("user/") ? `Edit ${draft.name}` : "New bot"), contents);
  });
}
