import { decodeText } from "../../../../base/text.js";

/** The text of each file that has been chosen, by its name. */
export async function readChosen(input: HTMLInputElement): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  for (const file of input.files ?? []) {
    texts.set(file.name, decodeText(new Uint8Array(await file.arrayBuffer()), file.name).replaceAll("\r\n", "\n"));
  }
  return texts;
}

/** A name that the ladder takes, for the bot or level in a file. */
export const nameFor = (file: string): string =>
  file
    .replace(/\.\w+$/, "")
    .replace(/[^\w-]/g, "_")
    .slice(0, 24);
