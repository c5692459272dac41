/** Words and colours that the terminal and the browser show alike. It imports nothing of the game. */
import type { LogLine, Picture, Scenery } from "./replay.js";

export const SPEECH: Readonly<Partial<Record<LogLine["kind"], string>>> = { chat: " says", whisper: " whispers" };

/** What the score counts, and in Nexus how the nexus stands. */
export function goalCaption({ goal }: Scenery, { nexus }: Picture): string {
  if (!nexus) return goal;
  return `${goal} · nexus ${nexus.isOpen ? "open" : "closed"}${nexus.seconds > 0 ? ` for ${nexus.seconds} s` : ""}`;
}

/** A bot may change teams. */
export function shipColour({ teams, bots }: Scenery, { ships }: Picture, index: number): number {
  return teams.length > 1 ? teams[ships[index][8]].colour : bots[index].colour;
}
