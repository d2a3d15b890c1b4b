import { distance } from 'fastest-levenshtein';

/** Returns "; did you mean 'x'?" for the closest candidate, or nothing if none is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.floor((name.length + 2) / 3) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const found = distance(name.toLowerCase(), candidate.toLowerCase());
    if (found < bestDistance && found < name.length) [best, bestDistance] = [candidate, found];
  }
  return best === undefined ? '' : `; did you mean '${best}'?`;
}
