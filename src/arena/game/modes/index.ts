import type { GameType } from "../../rules.js";
import type { Game } from "../game.js";
import { CoreMode } from "./core.js";
import { CaptureTheFlag, HoldTheFlag, Retrieve, ZoneControl } from "./flags.js";
import { Mode } from "./mode.js";
import { Nexus } from "./nexus.js";
import { Rabbit } from "./rabbit.js";
import { Soccer } from "./soccer.js";

const MODES: Readonly<Record<GameType["name"], typeof Mode>> = {
  Bitmatch: Mode,
  Nexus,
  Rabbit,
  CTF: CaptureTheFlag,
  Core: CoreMode,
  HTF: HoldTheFlag,
  Retrieve,
  Soccer,
  ZC: ZoneControl,
};

export const modeFor = (game: Game): Mode => new MODES[game.level.gameType.name](game);
