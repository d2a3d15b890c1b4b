/**
 * Decides where each node's code goes. A node with one way in stands at the branch to it. Any other follows the code of
 * its immediate dominator, so that lanes come together again as early as they can. One that lies outside its
 * dominator's loop follows that loop, so that it runs once all lanes have left.
 */
import { effectOf } from '../../../ir/signatures.ts';
import { walk } from '../../../ir/walk.ts';
import { type FlowNode, reversePostorder } from './graph.ts';
import type { Loop } from './loops.ts';

export interface Placement {
  readonly node: FlowNode;
  readonly rank: number;
  readonly isHeader: boolean;
  /** The node at whose branch it stands, unless it is a follower. */
  inlineIn?: FlowNode;
  /** How many nodes it dominates, itself included. */
  weight: number;
  /** In order: the nodes that follow its code, and those that follow the loop that it heads. */
  readonly followers: FlowNode[];
  readonly afterLoop: FlowNode[];
}

function dependsOnOtherLanes({ code }: FlowNode): boolean {
  let found = false;
  walk(code, (instruction) => {
    found ||= effectOf(instruction) === 'lanes' || ['barrier', 'call', 'dispatchMesh'].includes(instruction.op);
  });
  return found;
}

/** The outermost loop around `from` that does not hold `to`. */
function loopLeft(from: Loop | undefined, to: Loop | undefined): Loop | undefined {
  let left: Loop | undefined;
  while (from && from !== to) {
    if (to && to.depth > from.depth) to = to.parent;
    else [left, from] = [from, from.parent];
  }
  return left;
}

export function placeNodes(start: FlowNode, loops: ReadonlyMap<FlowNode, Loop>): (node: FlowNode) => Placement {
  const order = reversePostorder(start, (node) => node.successors);
  const placements = order.map(
    (node, rank): Placement => ({
      node,
      rank,
      isHeader: loops.get(node)?.header === node,
      weight: 1,
      followers: [],
      afterLoop: [],
    }),
  );
  const byNode = new Map(placements.map((placement) => [placement.node, placement]));
  const placementOf = (node: FlowNode) => byNode.get(node) as Placement;

  // The graph is reducible, so one pass over its forward edges finds the dominators.
  const dominators = order.map(() => -1);
  const waysIn = order.map(() => 0);
  const waysOut = new Map<Loop | undefined, number>();
  const commonDominator = (a: number, b: number): number => {
    while (a !== b) [a, b] = a > b ? [dominators[a], b] : [a, dominators[b]];
    return a;
  };
  for (const { node, rank } of placements) {
    for (const successor of new Set(node.successors)) {
      const left = loopLeft(loops.get(node), loops.get(successor));
      waysOut.set(left, (waysOut.get(left) ?? 0) + 1);
      const to = placementOf(successor).rank;
      if (to > rank) dominators[to] = waysIn[to]++ ? commonDominator(dominators[to], rank) : rank;
    }
  }
  for (let rank = order.length - 1; rank > 0; rank--) placements[dominators[rank]].weight += placements[rank].weight;

  for (const placement of placements.slice(1)) {
    const { node, rank, weight, isHeader } = placement;
    const dominator = placements[dominators[rank]];
    const left = loopLeft(loops.get(dominator.node), loops.get(node));
    // As in `if (found) { at = i; break; }`. Outside the loop, each such exit would need a labelled block of its own.
    const isShortExit = () => weight === 1 && !isHeader && waysOut.get(left) !== 1 && !dependsOnOtherLanes(node);
    if (waysIn[rank] === 1 && (!left || isShortExit())) placement.inlineIn = dominator.node;
    else (left ? placementOf(left.header).afterLoop : dominator.followers).push(node);
  }
  return placementOf;
}
