import type { Block, Value } from '../../../ir/module.ts';

/** How control leaves a node. Its destinations are the node's `successors`. */
export type Exit =
  | { readonly kind: 'return'; readonly value?: Value }
  | { readonly kind: 'jump' }
  /** To the first successor if the condition holds, and otherwise to the second. */
  | { readonly kind: 'branch'; readonly condition: Value }
  /** To the successor after the first for each value, and otherwise to the first. */
  | { readonly kind: 'switch'; readonly selector: Value; readonly values: readonly number[] };

/** A basic block, already lowered. Its code may use the values of any node that dominates it. */
export interface FlowNode {
  readonly code: Block;
  exit: Exit;
  successors: FlowNode[];
}

export function jumpNode(code: Block, ...successors: FlowNode[]): FlowNode {
  return { code, exit: { kind: 'jump' }, successors };
}

/** Appends what `start` reaches to `order`, each node after all that it reaches first. Skips nodes that were `seen`. */
function postorder<N>(start: N, successorsOf: (node: N) => readonly N[], seen: Set<N>, order: N[] = []): N[] {
  const stack: { node: N; pending: N[] }[] = [];
  const enter = (node: N): void => {
    if (seen.has(node)) return;
    seen.add(node);
    stack.push({ node, pending: [...successorsOf(node)] });
  };
  enter(start);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.pending.pop();
    if (next !== undefined) enter(next);
    else {
      order.push(top.node);
      stack.pop();
    }
  }
  return order;
}

/** The nodes that `start` reaches, each after all that dominate it. */
export function reversePostorder<N>(start: N, successorsOf: (node: N) => readonly N[]): N[] {
  return postorder(start, successorsOf, new Set()).reverse();
}

/** The strongly connected components of the graph that `nodes` make among themselves, by Kosaraju's algorithm. */
export function components(nodes: readonly FlowNode[]): FlowNode[][] {
  const predecessors = new Map<FlowNode, FlowNode[]>(nodes.map((node) => [node, []]));
  const within = (node: FlowNode) => node.successors.filter((successor) => predecessors.has(successor));
  const order: FlowNode[] = [];
  const seen = new Set<FlowNode>();
  for (const node of nodes) {
    for (const successor of node.successors) predecessors.get(successor)?.push(node);
    postorder(node, within, seen, order);
  }
  seen.clear();
  const backwards = (node: FlowNode) => predecessors.get(node) ?? [];
  return order
    .reverse()
    .map((node) => postorder(node, backwards, seen))
    .filter((component) => component.length > 0);
}
