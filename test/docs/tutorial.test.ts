import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { marked } from "marked";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { outcomeOf, temporaryFolder } from "../support/cli.js";

/** In what a page says that a command prints, `...` stands for anything. */
function patternOf(shown) {
  const parts = shown.trim().split(/\n?\.\.\.\n?/);
  return new RegExp(`^${parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("[^]*")}$`);
}

/** Saves each block that follows the name of a file and a colon, and runs each `console` block. Counts the commands. */
async function follow(page) {
  const cwd = temporaryFolder();
  const home = temporaryFolder();
  const env = {
    ...process.env,
    HOME: home,
    XDG_DATA_HOME: home,
    PATH: packagePath("bin") + delimiter + process.env.PATH,
  };
  const blocks = marked.lexer(readFileSync(packagePath(page), "utf8")).filter(({ type }) => type !== "space");
  let commands = 0;
  for (const [index, block] of blocks.entries()) {
    if (block.type !== "code") continue;
    const file = blocks[index - 1].raw.trim().match(/`([\w/]+\.\w+)`:$/)?.[1];
    if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), block.text);
    }
    for (const step of block.lang === "console" ? block.text.split(/^\$ /m).slice(1) : []) {
      const [command, ...shown] = step.split("\n");
      const { status, stdout } = await outcomeOf(spawn("sh", ["-c", `exec 2>&1 </dev/null; ${command}`], { cwd, env }));
      expect({ status, printed: stdout.trim() }, command).toEqual({
        status: 0,
        printed: expect.stringMatching(patternOf(shown.join("\n"))),
      });
      commands++;
    }
  }
  return commands;
}

test.each(["docs/tutorials/computer.md", "docs/guides/run.md"])(
  "the commands of %s print what it says",
  async (page) => expect(await follow(page)).toBeGreaterThan(1),
  120_000,
);
