import { replayPlayer } from "../replay/player.js";
import type { Session } from "../session.js";
import { loaded } from "./loading.js";

export function matchView(session: Session, match: string, signal: AbortSignal): HTMLElement {
  return loaded(session, signal, "arena-match", async (client) => {
    const { bytes } = await client.request("readReplay", { match });
    const json = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream("gzip"));
    return replayPlayer(await new Response(json).json());
  });
}
