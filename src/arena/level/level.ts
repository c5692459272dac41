/** A level as plain data, in world units. */
import type { PlannedKind } from "../game/populate.js";
import type { GameType, Redistribution } from "../rules.js";
import type { Vector } from "../space/geometry.js";

export interface TeamPlan {
  readonly name: string;
  /** 0xRRGGBB. */
  readonly colour: number;
}

/** One thing to be made. */
export interface Plan {
  readonly kind: PlannedKind;
  readonly id?: number;
  readonly team?: number;
  readonly points: readonly Vector[];
  /** The fields in which it differs from a new thing of its kind. */
  readonly traits?: object;
}

export interface ScriptPlan {
  readonly script: string;
  readonly args: readonly string[];
}

export interface RobotPlan extends ScriptPlan {
  readonly team?: number;
}

export interface Level {
  name: string;
  gameType: GameType;
  /** 0 is without end. */
  minutes: number;
  /** 0 is none. */
  winningScore: number;
  nexus: { readonly closedMs: number; readonly openMs: number };
  /** How long a dropped flag lies, and how long it must be held for each point. */
  rabbit: { readonly returnMs: number; readonly pointMs: number };
  redistribution: Redistribution;
  engineer: "off" | "on" | "unrestricted";
  generator: ScriptPlan | undefined;
  readonly teams: TeamPlan[];
  readonly plans: Plan[];
  readonly robots: RobotPlan[];
  /** What was skipped, and why. */
  readonly warnings: string[];
}
