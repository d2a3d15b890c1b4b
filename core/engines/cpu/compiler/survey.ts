import { bodiesOf, type Node, type Register } from '../program.ts';

/** Positions count the nodes in the order written, and one more for the end of each construct. */
export interface Span {
  readonly start: number;
  end: number;
}

/** From a register's first write until no lane can need it, which may be the end of a loop that uses it. */
export interface Life extends Span {
  readonly writes: number[];
  readonly reads: number[];
}

/** Where each node stands and where each register is used. It describes the body as it was when surveyed. */
export class Survey {
  readonly lives = new Map<Register, Life>();
  private readonly spans = new Map<Node, Span>();
  private readonly loops: { readonly start: number; readonly crossing: Set<Life> }[] = [];
  private position = 0;

  constructor(body: readonly Node[]) {
    this.visit(body);
  }

  spanOf(node: Node): Span {
    return this.spans.get(node) as Span;
  }

  lifeOf(register: Register): Life {
    return this.lives.get(register) as Life;
  }

  private visit(body: readonly Node[]): void {
    for (const node of body) {
      const span = { start: ++this.position, end: this.position };
      this.spans.set(node, span);
      if ('operands' in node) for (const operand of node.operands) this.touch(operand).reads.push(span.start);
      if (node.kind === 'operation') {
        for (const result of node.results) this.touch(result).writes.push(span.start);
        continue;
      }
      if (node.kind === 'loop') this.loops.push({ start: span.start, crossing: new Set() });
      for (const nested of bodiesOf(node)) this.visit(nested);
      span.end = ++this.position;
      if (node.kind === 'loop') for (const life of this.loops.pop()?.crossing ?? []) life.end = span.end;
    }
  }

  private touch(register: Register): Life {
    let life = this.lives.get(register);
    if (!life) {
      life = { start: register.pinned ? 0 : this.position, end: 0, writes: [], reads: [] };
      this.lives.set(register, life);
    }
    life.end = this.position;
    for (const loop of this.loops) {
      if (loop.start < life.start) continue;
      loop.crossing.add(life);
      break;
    }
    return life;
  }
}

/** The first of these rising positions that lies after `position`; infinity if none does. */
export function firstAfter(positions: readonly number[], position: number): number {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (positions[middle] > position) high = middle;
    else low = middle + 1;
  }
  return positions[low] ?? Number.POSITIVE_INFINITY;
}
