/** The pages of the manual that are made from the code. `test/docs/generated.test.ts` checks and writes them. */
import { commandsPage } from "./commands.js";
import { Declarations } from "./declarations.js";
import { libraryPage } from "./library.js";
import { settingsPage } from "./settings.js";

const textOf = (blocks: readonly string[]): string =>
  `<!-- Made by \`npm run docs\`. -->\n\n${blocks.filter(Boolean).join("\n\n")}\n`;

/** The text of each, by its name in `docs/reference/`. */
export function generatedPages(): Record<string, string> {
  const declarations = new Declarations();
  try {
    return {
      commands: textOf(commandsPage()),
      library: textOf(libraryPage(declarations)),
      settings: textOf(settingsPage(declarations)),
    };
  } finally {
    declarations.close();
  }
}
