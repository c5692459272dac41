import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { packagePath } from "../../src/node/paths.js";

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/**
 * A real terminal with a shell in it, for `describe.runIf(needs("tmux"))`. It has a tmux server and a home folder
 * of its own, and both go when the test ends. Positions count from 0.
 */
export function openTmux({ width = 80, height = 24, env = {} } = {}) {
  const home = mkdtempSync(join(tmpdir(), "moonrack-tmux-"));
  const environment = { PATH: process.env.PATH, HOME: home, XDG_DATA_HOME: join(home, "data"), LC_ALL: "C.UTF-8" };
  const tmux = (...args) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(home, "socket"), ...args], {
      encoding: "utf8",
      env: environment,
    });
  const variables = Object.entries({ PS1: "$ ", HISTFILE: "", TERM: "tmux-256color", COLORTERM: "truecolor", ...env });
  const shell = ["env", ...variables.map((pair) => pair.join("=")), "bash", "--norc", "--noprofile"];
  tmux("new-session", "-d", "-x", `${width}`, "-y", `${height}`, "-c", home, ...shell);
  onTestFinished(async () => {
    tmux("kill-server");
    // The command may still be closing its world.
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const terminal = {
    home,
    /** The text on the screen, with its colours as control sequences if asked. */
    screen: ({ colours = false } = {}) => tmux("capture-pane", colours ? "-pe" : "-p"),
    /** Expands a tmux format, such as `#{alternate_on}`. */
    state: (format) => tmux("display-message", "-p", format).trim(),
    /** Presses keys, by tmux's names for them. */
    press: (...keys) => void tmux("send-keys", ...keys),
    /** Sends text or control sequences as they are. A newline is Enter. */
    type(text) {
      const bytes = [...Buffer.from(text.replaceAll("\n", "\r"))];
      tmux("send-keys", "-H", ...bytes.map((byte) => byte.toString(16)));
    },
    paste(text) {
      tmux("set-buffer", "--", text);
      tmux("paste-buffer", "-p");
    },
    /** Reports the mouse as xterm does: 0 to 2 are buttons, 32 more is a drag, and 64 and 65 are the wheel. */
    mouse: (code, { x, y }, released = false) =>
      terminal.type(`\x1b[<${code};${x + 1};${y + 1}${released ? "m" : "M"}`),
    click(point) {
      terminal.mouse(0, point);
      terminal.mouse(0, point, true);
    },
    resize: (columns, rows) => void tmux("resize-window", "-x", `${columns}`, "-y", `${rows}`),
    /** Runs the built command at the shell. */
    moonrack(...args) {
      terminal.type(`clear; ${[process.execPath, packagePath("bin/moonrack"), ...args].map(quote).join(" ")}\n`);
    },
    /** Polls until the screen passes a test, and gives the screen. */
    until: (passes, wanted = `${passes}`) =>
      vi.waitFor(
        () => {
          const screen = terminal.screen();
          if (!passes(screen)) throw new Error(`Waited for ${wanted}, but the screen shows:\n${screen}`);
          return screen;
        },
        { timeout: 40_000, interval: 40 },
      ),
    /** Polls until text or a pattern is on the screen, and gives the position where it starts. */
    async find(wanted) {
      const search = (screen) => (typeof wanted === "string" ? screen.indexOf(wanted) : screen.search(wanted));
      const screen = await terminal.until((screen) => search(screen) >= 0, wanted);
      const lines = screen.slice(0, search(screen)).split("\n");
      return { x: [...lines.at(-1)].length, y: lines.length - 1 };
    },
    gone: (text) => terminal.until((screen) => !screen.includes(text), `${text} to go`),
  };
  return terminal;
}
