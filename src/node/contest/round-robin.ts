/** Every bot against every other. */

import pLimit from "p-limit";
import type { MatchResult } from "../../arena/index.js";
import { messageOf } from "../../base/errors.js";
import type { PortableEntrant, PortablePlan } from "./plan.js";
import { type Finished, MatchRunner } from "./runner.js";

type Reply = Finished | { readonly failure: string };

export interface Standing {
  readonly file: string;
  name: string;
  points: number;
  won: number;
  drawn: number;
  lost: number;
  kills: number;
  deaths: number;
  /** The first error that removed it from a match, or stopped one. */
  error: string | null;
}

export interface RoundRobin {
  readonly plan: Omit<PortablePlan, "entrants">;
  readonly entrants: readonly PortableEntrant[];
  /** Matches for each pair. The two change sides every time. */
  readonly rounds: number;
  readonly processes: number;
  readonly matchTime: number;
  onProgress(played: number, total: number): void;
}

/** The scores that decide between the first two bots: their teams', if they are on different ones. */
export function scoresOf({ bots: [first, second], teams }: MatchResult): number[] {
  return [first, second].map(
    (bot) => teams.find(({ name }) => name === bot.team && first.team !== second.team)?.score ?? bot.score,
  );
}

/** 1 if the first of two bots won, 0 if it lost, and a half for a draw. One that was removed cannot win. */
export function outcomeOf(result: MatchResult): number {
  const [first, second] = scoresOf(result).map((score, side) => (result.bots[side].error === null ? score : -Infinity));
  return first === second ? 0.5 : Number(first > second);
}

/** The table, best first. It does not depend on how many processes played the matches. */
export async function playRoundRobin({
  plan,
  entrants,
  rounds,
  processes,
  matchTime,
  onProgress,
}: RoundRobin): Promise<Standing[]> {
  const fixtures: number[][] = [];
  for (let round = 0; round < rounds; round++) {
    for (let a = 0; a < entrants.length; a++) {
      for (let b = a + 1; b < entrants.length; b++) fixtures.push(round % 2 === 0 ? [a, b] : [b, a]);
    }
  }

  const runners = Array.from({ length: processes }, () => new MatchRunner(matchTime));
  let played = 0;
  onProgress(0, fixtures.length);
  const replies = await pLimit(processes).map(fixtures, async (pair, index): Promise<Reply> => {
    const runner = runners.pop() as MatchRunner;
    const match = { ...plan, isFair: true, seed: plan.seed + index, entrants: pair.map((place) => entrants[place]) };
    const reply = await runner.play({ plan: match }).catch((error) => ({ failure: messageOf(error) }));
    runners.push(runner);
    onProgress(++played, fixtures.length);
    return reply;
  });
  for (const runner of runners) runner.close();

  const table = entrants.map(
    ({ file }): Standing => ({
      file,
      name: file,
      points: 0,
      won: 0,
      drawn: 0,
      lost: 0,
      kills: 0,
      deaths: 0,
      error: null,
    }),
  );
  for (const [index, pair] of fixtures.entries()) {
    for (const [side, place] of pair.entries()) count(table[place], replies[index], side);
  }
  return table.sort((a, b) => b.points - a.points || b.kills - b.deaths - (a.kills - a.deaths));
}

function count(standing: Standing, reply: Reply, side: number): void {
  if ("failure" in reply) {
    standing.error ??= reply.failure;
    return;
  }
  const { name, kills, deaths, error } = reply.result.bots[side];
  const outcome = side === 0 ? outcomeOf(reply.result) : 1 - outcomeOf(reply.result);
  // Two bots that both fail have not earned a draw.
  const column = outcome === 1 ? "won" : outcome === 0 || error !== null ? "lost" : "drawn";
  standing[column]++;
  standing.points = 3 * standing.won + standing.drawn;
  standing.name = name;
  standing.kills += kills;
  standing.deaths += deaths;
  standing.error ??= error;
}
