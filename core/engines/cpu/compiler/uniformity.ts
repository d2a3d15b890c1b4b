import { bodiesOf, type IfNode, type Node, type Operation } from '../program.ts';

/** Whether one lane can do the operation for all. */
export function isUniform({ reach, results }: Operation): boolean {
  return reach === 'lanewise' && !results[0].varying;
}

export function isDivergent({ operands }: IfNode): boolean {
  return operands.some((operand) => operand.varying);
}

/**
 * Sets `varying` and `spread` on every register. A register is uniform if it is computed from uniform ones, and each
 * write to it is made by all the lanes that began its life and might still read it.
 */
export function markUniformity(program: readonly Node[]): void {
  const leftUnevenly = new Set<Node>();
  let changed = true;

  /** `splitAt` is the position of the innermost construct that only some lanes may be in. */
  const visit = (body: readonly Node[], splitAt: number): void => {
    for (const node of body) {
      if (node.kind === 'operation') {
        const varies =
          node.reach !== 'lanewise' ||
          node.operands.some((operand) => operand.varying) ||
          node.results.some((result) => result.varying || result.start < splitAt);
        for (const result of varies ? node.results : []) {
          changed ||= !result.varying;
          result.varying = true;
        }
      } else if (node.kind === 'break') {
        if (leftUnevenly.has(node.target) || splitAt < node.target.start) continue;
        leftUnevenly.add(node.target);
        changed = true;
      } else {
        const splits = node.kind === 'if' ? isDivergent(node) : leftUnevenly.has(node);
        for (const nested of bodiesOf(node)) visit(nested, splits ? node.start : splitAt);
      }
    }
  };
  while (changed) {
    changed = false;
    visit(program, 0);
  }
  markSpread(program);
}

function markSpread(body: readonly Node[]): void {
  for (const node of body) {
    bodiesOf(node).forEach(markSpread);
    const readsEachLane = node.kind === 'operation' ? !isUniform(node) : node.kind === 'if' && isDivergent(node);
    if (!readsEachLane || !('operands' in node)) continue;
    const spread = node.kind === 'operation' && node.reach === 'crossLane' ? 'all' : 'active';
    for (const operand of node.operands) if (operand.spread !== 'all') operand.spread = spread;
  }
}
