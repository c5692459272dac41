/** Random numbers that are functions of a seed, a place and a time, so that a run is repeatable. */

/** Gives numbers from 0 to 1. */
export type Random = () => number;

export enum Salt {
  Bedrock,
  Vein,
  Ore,
  Tree,
  Action,
  Lake,
  Cave,
  OtherCave,
  Schedule,
  Growth,
  Mob,
}

export function mix(hash: number, part: number): number {
  const first = Math.imul(hash ^ part, 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15), 0x85ebca6b);
  return second ^ (second >>> 13);
}

export const fractionOf = (hash: number): number => (hash >>> 0) / 2 ** 32;

export const hashAt = (seed: number, salt: Salt, x: number, y: number, z: number): number =>
  mix(mix(mix(mix(seed, salt), x), y), z);

export const noise = (seed: number, salt: Salt, x: number, y: number, z: number): number =>
  fractionOf(hashAt(seed, salt, x, y, z));

export function randomFrom(hash: number): Random {
  let draws = 0;
  return () => fractionOf(mix(mix(hash, ++draws), draws));
}

export const between = (random: Random, least: number, most: number): number =>
  least + Math.floor(random() * (most - least + 1));

export const oneOf = <Choice>(random: Random, choices: readonly Choice[]): Choice =>
  choices[Math.floor(random() * choices.length)];
