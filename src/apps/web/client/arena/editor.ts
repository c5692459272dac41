/** Writes, uploads and submits a bot. */

import { requires } from "../../../../arena/requires.js";
import { messageOf } from "../../../../base/errors.js";
import type { Client } from "../../../../protocol/index.js";
import type { CodeEditor } from "../code/code-editor.js";
import { Drafts } from "../drafts.js";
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
  readonly name: string;
  /** By their paths. */
  readonly files: readonly (readonly [path: string, text: string])[];
}

async function draftOf(client: Client, bot: string): Promise<Draft> {
  const { name, source, files = {} } = bot ? await client.request("readBot", { bot }) : { name: "", source: FIRST_BOT };
  return { name, files: [[MAIN, source], ...Object.entries(files)] };
}

/** @param bot Its id, or "" for a new one. */
export function botEditor(session: Session, bot: string, signal: AbortSignal): HTMLElement {
  return loaded(session, signal, "page", async (client) => {
    const drafts = new Drafts<Draft>(session.user.name, "bots");
    const [code] = await Promise.all([import("../code/code-editor.js"), drafts.recover()]);
    const draft = drafts.get(bot) ?? (await draftOf(client, bot));
    const editor = new BotEditor(session, bot, drafts, draft, code.CodeEditor);
    onAbort(signal, () => editor.destroy());
    return box("stack", element("h1", {}, bot.startsWith("user/") ? `Edit ${draft.name}` : "New bot"), editor.element);
  });
}

class BotEditor {
  readonly element: HTMLFormElement;
  private readonly name: HTMLInputElement;
  private readonly files: Map<string, string>;
  private readonly frame = box("card arena-editor");
  private readonly tabs = box("row arena-files");
  private readonly discard = button({ label: "Discard changes", run: () => this.discardDraft() });
  /** Those of the files that have been shown. */
  private readonly editors = new Map<string, CodeEditor>();

  constructor(
    private readonly session: Session,
    private readonly bot: string,
    private readonly drafts: Drafts<Draft>,
    draft: Draft,
    private readonly Editor: typeof CodeEditor,
  ) {
    this.name = textInput({ value: draft.name, maxLength: 24, oninput: () => this.keep() });
    this.files = new Map(draft.files);
    this.discard.hidden = drafts.get(bot) === undefined;
    const upload = element("input", { type: "file", accept: ".bot,.lua", multiple: true });
    upload.onchange = () => attempt(async () => this.load(await readChosen(upload)));
    const fields = box("arena-fields", field("Name", this.name), field("Load a file", upload));
    this.element = form(() => this.submit(), [fields, this.tabs, this.frame], this.discard, submitButton("Submit"));
    this.show(MAIN);
  }

  destroy(): void {
    for (const editor of this.editors.values()) editor.destroy();
  }

  private keep(): void {
    this.drafts.set(this.bot, { name: this.name.value, files: [...this.files] });
    this.discard.hidden = false;
  }

  private show(path: string): CodeEditor {
    const editor: CodeEditor =
      this.editors.get(path) ??
      new this.Editor({
        name: "bot.lua",
        api: "bot",
        place: `bots/${this.bot}/${path}`,
        text: this.files.get(path) ?? "",
        onChange: () => {
          this.files.set(path, editor.text);
          this.keep();
        },
        onSave: () => this.element.requestSubmit(),
      });
    this.editors.set(path, editor);
    editor.showIn(this.frame);
    const tabFor = (other: string): HTMLElement =>
      Object.assign(button({ label: other || "Bot", run: () => this.show(other).focus() }), {
        ariaPressed: String(other === path),
      });
    fill(
      this.tabs,
      ...[...this.files.keys()].map(tabFor),
      button({ label: "Add a file", run: () => this.addFile() }),
      path !== MAIN && button({ label: "Delete this file", run: () => this.deleteFile(path) }),
    );
    return editor;
  }

  private async addFile(): Promise<void> {
    const module = textInput({ pattern: "[\\w\\-]+([.][\\w\\-]+)*", title: "Such as util, or ai.paths" });
    if (!(await ask({ title: "Add a file", body: [field("The name to require it by", module)], confirm: "Add" })))
      return;
    const path = `${module.value.replace(/\.lua$/, "").replaceAll(".", "/")}.lua`;
    this.files.set(path, this.files.get(path) ?? "");
    this.keep();
    this.show(path).focus();
  }

  private async deleteFile(path: string): Promise<void> {
    if (!(await askToRisk(`Delete ${path}?`, "It will be gone from the bot once you submit.", "Delete"))) return;
    this.files.delete(path);
    this.editors.get(path)?.destroy();
    this.editors.delete(path);
    this.keep();
    this.show(MAIN);
  }

  private async discardDraft(): Promise<void> {
    if (!(await askToRisk("Discard changes?", "What you have not submitted will be lost.", "Discard"))) return;
    this.leave();
  }

  private leave(): void {
    this.drafts.delete(this.bot);
    location.hash = "#/arena";
  }

  /** What it replaces can be had back with Ctrl+Z. */
  private load(chosen: Map<string, string>): void {
    const { files } = this;
    // A Lua file by itself is the bot, unless the bot already has or requires one of its name.
    const isModule = (file: string): boolean =>
      files.has(file) || [...files.values(), ...chosen.values()].some((text) => requires(text, file));
    const names = [...chosen.keys()];
    const main = names.find((file) => file.endsWith(".bot")) ?? names.find((file) => !isModule(file));
    for (const [file, text] of chosen) {
      const path = file === main ? MAIN : file;
      this.show(path).replace(text);
      files.set(path, text);
    }
    this.name.value ||= nameFor(main ?? "");
    this.keep();
    this.show(main === undefined ? (names[0] ?? MAIN) : MAIN);
  }

  private async submit(): Promise<void> {
    const name = this.name.value;
    if (!(await this.mayTake(name))) return;
    const { [MAIN]: source, ...files } = Object.fromEntries(this.files);
    try {
      await this.session.request("submitBot", { name, source, files });
    } catch (error) {
      this.showLineOf(messageOf(error));
      throw error;
    }
    this.leave();
  }

  private async mayTake(name: string): Promise<boolean> {
    const { client, user } = this.session;
    const { bots } = await client.request("ladder", {});
    const twin = bots.find((bot) => bot.owner === user.name && bot.name === name && bot.id !== this.bot);
    return !twin || askToRisk(`Replace ${name}?`, "You have a bot of that name. Its code will be lost.", "Replace");
  }

  private showLineOf(message: string): void {
    const [, file = "", line] = /([^\s:]+):(\d+):/.exec(message) ?? [];
    const path = file.endsWith(".bot") ? MAIN : file;
    if (line && this.files.has(path)) this.show(path).goToLine(Number(line));
  }
}
