/** The first steps with a computer, for someone who has never seen ComputerCraft. */
import type { Editor } from "../files/editor.js";
import { forget, recall, remember } from "../stored.js";
import { button } from "../ui/controls.js";
import { box, type Child, element, panel, span } from "../ui/dom.js";
import firstComputer from "./examples/hello.lua";
import firstTurtle from "./examples/square.lua";
import type { Remote } from "./remote.js";

const CLOSED_KEY = "guide-closed";

const code = (text: string): HTMLElement => element("code", {}, text);

const TURTLE = {
  about: "A turtle is a robot in a world of blocks. The map follows it from above, and World shows it in 3D.",
  command: ["go forward 3", ". It drives three blocks. "],
  path: "square.lua",
  source: firstTurtle,
};

const COMPUTER = {
  about: "This computer runs programs in Lua. The black screen is its terminal.",
  command: ["programs", ". It lists what you can run. "],
  path: "hello.lua",
  source: firstComputer,
};

export class Guide {
  readonly element: HTMLElement;

  constructor(remote: Remote, editor: Editor) {
    const {
      about,
      command: [command, effect],
      path,
      source,
    } = remote.info.kind === "turtle" ? TURTLE : COMPUTER;
    const openExample = async (): Promise<void> => {
      if (!(await remote.disk.stat(path))) await remote.disk.write(path, new TextEncoder().encode(source));
      await editor.open(path);
    };
    const steps: Child[][] = [
      [
        "Click the terminal, type ",
        code(command),
        " and press Enter",
        effect,
        code("help"),
        " tells you more, and Escape leaves.",
      ],
      [
        button({ label: "Open an example", icon: "edit", run: openExample }),
        " and press Run. Change it, and run it again.",
      ],
      ["Terminate stops a program. One that you leave running goes on after you close this page."],
    ];
    const close = button({ label: "Close the first steps", icon: "close", run: () => this.close() }, "quiet");
    const list = element("ol", {}, ...steps.map((step) => element("li", {}, ...step)));
    this.element = panel("guide", ["First steps", span("muted"), close], box("stack", element("p", {}, about), list));
    this.element.hidden = recall(CLOSED_KEY) !== undefined;
  }

  show(): void {
    forget(CLOSED_KEY);
    this.element.hidden = false;
    this.element.scrollIntoView({ block: "nearest" });
  }

  private close(): void {
    remember(CLOSED_KEY, "");
    this.element.hidden = true;
  }
}
