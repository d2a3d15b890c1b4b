import { bodiesOf, type Node, type Register, worksInPlace } from '../program.ts';

/** Gives each register a row, and says how many rows there are. Reusing rows keeps a batch within the cache. */
export function allocateRows(program: readonly Node[], used: readonly Register[], pinned: readonly Register[]): number {
  let rowCount = 0;
  for (const register of pinned) register.row = rowCount++;

  const byEnd = used.filter((register) => !register.pinned).sort((a, b) => a.end - b.end);
  const free: number[] = [];
  let released = 0;
  const releaseThrough = (position: number): void => {
    for (; released < byEnd.length && byEnd[released].end <= position; released++) free.push(byEnd[released].row);
  };

  const visit = (body: readonly Node[]): void => {
    for (const node of body) {
      if (node.kind !== 'operation') bodiesOf(node).forEach(visit);
      else {
        const { start } = node;
        const isRead = node.results.every((result) => result.end > start);
        releaseThrough(worksInPlace(node) && isRead ? start : start - 1);
        for (const result of node.results) if (result.row < 0) result.row = free.pop() ?? rowCount++;
      }
    }
  };
  visit(program);
  return rowCount;
}
