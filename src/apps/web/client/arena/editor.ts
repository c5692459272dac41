/** Writes, uploads and submits a bot. */

import { decodeText } from "../../../../base/text.js";
import type { Session } from "../session.js";
import { field, textInput } from "../ui/controls.js";
import { form, submitButton } from "../ui/dialog.js";
import { box, element, onAbort } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import { loaded } from "./loading.js";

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

/** Edits that have not been submitted, by user and bot, so that a look at a match loses none. */
const drafts = new Map<string, { name: string; source: string }>();

export function botEditor(session: Session, bot: string, signal: AbortSignal): HTMLElement {
  const key = `${session.user.name} ${bot}`;
  return loaded(session, signal, "page", async (client) => {
    const { CodeEditor } = await import("../files/code-editor.js");
    const first = drafts.get(key) ?? (bot ? await client.request("readBot", { bot }) : { name: "", source: FIRST_BOT });
    const keep = (): void => void drafts.set(key, { name: name.value, source: editor.text });
    const open = (text: string) =>
      new CodeEditor({ name: "bot.lua", text, onChange: keep, onSave: () => contents.requestSubmit() });
    const name = textInput({ value: first.name, maxLength: 24, oninput: keep });
    let editor = open(first.source);
    const frame = box("card arena-editor", editor.element);
    onAbort(signal, () => editor.destroy());

    const upload = element("input", { type: "file", accept: ".bot,.lua" });
    upload.onchange = () =>
      attempt(async () => {
        const [file] = upload.files ?? [];
        if (!file) return;
        const text = decodeText(new Uint8Array(await file.arrayBuffer()), file.name).replaceAll("\r\n", "\n");
        editor.destroy();
        editor = open(text);
        frame.replaceChildren(editor.element);
        name.value ||= file.name
          .replace(/\.\w+$/, "")
          .replace(/[^\w-]/g, "_")
          .slice(0, 24);
        keep();
      });
    const submit = async (): Promise<void> => {
      await session.client.request("submitBot", { name: name.value, source: editor.text });
      drafts.delete(key);
      location.hash = "#/arena";
    };
    const contents = form(
      submit,
      [box("arena-fields", field("Name", name), field("Load a file", upload)), frame],
      submitButton("Submit"),
    );
    return box("stack", element("h1", {}, bot.startsWith("user/") ? `Edit ${first.name}` : "New bot"), contents);
  });
}
