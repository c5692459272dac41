/** Words and colours that the terminal and the browser show alike. It imports nothing of the game. */
import type { Figure, LogLine, Picture, Scenery } from "./replay.js";

export const SPEECH: Readonly<Partial<Record<LogLine["kind"], string>>> = { chat: " says", whisper: " whispers" };

export const CORE = { radius: 100, panels: 10 };

const NEUTRAL = 0xc8ced9;

export const clock = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

/** What the score counts, and in Nexus how the nexus stands. */
export function goalCaption({ goal }: Scenery, { nexus }: Picture): string {
  if (!nexus) return goal;
  return `${goal} · nexus ${nexus.isOpen ? "open" : "closed"}${nexus.seconds > 0 ? ` for ${nexus.seconds} s` : ""}`;
}

/** A bot may change teams. */
export function shipColour({ teams, bots }: Scenery, { ships }: Picture, index: number): number {
  return teams.length > 1 ? teams[ships[index][8]].colour : bots[index].colour;
}

export const teamColour = ({ teams }: Scenery, team: number): number => teams[team]?.colour ?? NEUTRAL;

/** For what a script draws in no colour of its own. */
export const sketchColour = ({ bots }: Scenery, bot = -1): number => bots[bot]?.colour ?? NEUTRAL;

export function figureColour(scenery: Scenery, { nexus }: Picture, { kind, team }: Figure): number {
  if (kind === "NexusZone") return nexus?.isOpen ? 0x6fdc8c : 0xc792ea;
  return kind === "SlipZone" ? 0x4fd6d6 : teamColour(scenery, team);
}
