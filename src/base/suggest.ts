import { distance } from "fastest-levenshtein";

const bare = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/** A sentence that names the candidate nearest to a mistaken word, if one is near enough to be what was meant. */
export function didYouMean(word: string, candidates: readonly string[]): string | undefined {
  const wanted = bare(word.slice(0, 100));
  const [nearest] = candidates
    .map((name) => ({ name, edits: distance(wanted, bare(name)) }))
    .filter(
      ({ name, edits }) =>
        (edits < wanted.length && edits <= Math.max(2, wanted.length / 3)) ||
        (Math.min(wanted.length, bare(name).length) >= 3 &&
          (bare(name).includes(wanted) || wanted.includes(bare(name)))),
    )
    .sort((a, b) => a.edits - b.edits);
  return nearest && `Did you mean "${nearest.name}"?`;
}
