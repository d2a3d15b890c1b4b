import { bodiesOf, type Node, type Register, worksInPlace } from '../program.ts';
import type { Survey } from './survey.ts';

/** Gives each register a row, and says how many rows there are. Reusing rows keeps a batch within the cache. */
export function allocateRows(program: readonly Node[], survey: Survey, pinned: readonly Register[]): number {
  let rowCount = 0;
  for (const register of pinned) register.row = rowCount++;

  const byEnd = [...survey.lives].filter(([register]) => !register.pinned).sort(([, a], [, b]) => b.end - a.end);
  const free: number[] = [];
  const releaseThrough = (position: number): void => {
    while (byEnd.length && byEnd[byEnd.length - 1][1].end <= position) {
      const [register] = byEnd.pop() as (typeof byEnd)[number];
      free.push(register.row);
    }
  };

  const visit = (body: readonly Node[]): void => {
    for (const node of body) {
      if (node.kind !== 'operation') bodiesOf(node).forEach(visit);
      else {
        const { start } = survey.spanOf(node);
        const isRead = node.results.every((result) => survey.lifeOf(result).end > start);
        releaseThrough(worksInPlace(node) && isRead ? start : start - 1);
        for (const result of node.results) if (result.row < 0) result.row = free.pop() ?? rowCount++;
      }
    }
  };
  visit(program);
  return rowCount;
}
