/** The script of a replay that was saved as a file. */
import "./standalone.css";
import type { Replay } from "../../../../arena/replay.js";
import { replayPlayer } from "./player.js";

const replay: Replay = JSON.parse(document.getElementById("replay")?.textContent ?? "");
document.title = `${replay.scenery.level || "Arena"} · Moonrack replay`;
document.body.append(replayPlayer(replay));
