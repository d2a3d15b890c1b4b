/** Random compute shaders that are all control flow. Each thread writes a hash of the path that it took. */
import { type Builder, buildFunction } from '../../core/ir/builder.ts';
import type { Label } from '../../core/ir/instructions.ts';
import type { Func, Global, Shader, Value } from '../../core/ir/module.ts';
import { arrayOf, pointerTo, U32, VOID } from '../../core/ir/types.ts';
import { computeShader, IN, type Job, OUT, randomSource } from './pass-harness.ts';

export interface ControlOptions {
  readonly threads: number;
  readonly barriers: boolean;
  /** Of ten values, how many differ between threads. */
  readonly divergence: number;
}

interface Place {
  readonly depth: number;
  readonly targets: readonly { readonly label: Label; readonly isLoop: boolean }[];
  readonly variables: readonly Value[];
  readonly mayReturn: boolean;
}

const DEEPEST = 4;
const CONSTRUCTS_IN_FUNCTION = 12;
const HASH: Global = { kind: 'global', name: 'hash', type: pointerTo('private', U32) };

class Generator {
  private readonly funcs: Func[] = [];
  private readonly posts: Global;
  private constructsLeft = 0;

  constructor(
    private readonly random: (bound: number) => number,
    private readonly options: ControlOptions,
  ) {
    this.posts = { kind: 'global', name: 'posts', type: pointerTo('workgroup', arrayOf(U32, options.threads)) };
  }

  shader(): Shader {
    for (const depth of [3, 2, 0]) {
      this.constructsLeft = CONSTRUCTS_IN_FUNCTION / (depth + 1);
      const parameters = { x: U32, place: pointerTo('function', U32) };
      const func = buildFunction(`part${depth}`, parameters, U32, (b, x, pointer) => {
        const variables = [b.variable('a', U32, x), b.variable('c', U32), pointer];
        for (let run = 0; run < 2; run++) this.block(b, { depth, targets: [], variables, mayReturn: true });
        return b.load(variables[0]);
      });
      this.funcs.push(func);
    }
    return computeShader([this.options.threads, 1, 1], (b, thread) => {
      const seed = b.extract(b.systemValue('groupId'), 0);
      this.mix(b, thread);
      this.mix(b, b.call(this.funcs[2], seed, b.variable('place', U32, seed)));
      b.bufferStore(b.resource(OUT), b.op('mul', thread, 4), b.load(HASH));
    });
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.random(choices.length)];
  }

  private mix(b: Builder, value: Value): void {
    b.store(HASH, b.op('add', b.op('mul', b.load(HASH), 0x0101_0193), value));
  }

  private value(b: Builder, place: Place): Value {
    if (this.random(10) < this.options.divergence) return b.op('shr', b.load(HASH), 7);
    const held = b.load(this.pick(place.variables));
    return this.random(3)
      ? b.op('add', held, this.random(5))
      : b.bufferLoad(U32, b.resource(IN), b.op('and', held, 12));
  }

  private condition(b: Builder, place: Place): Value {
    return b.op('eq', b.op('rem', this.value(b, place), 2 + this.random(2)), 0);
  }

  private block(b: Builder, place: Place): void {
    for (let count = 1 + this.random(3); count > 0; count--) this.statement(b, place);
  }

  private jump(b: Builder, place: Place): void {
    if (place.targets.length && this.random(6)) {
      const { label, isLoop } = this.pick(place.targets);
      if (isLoop && this.random(2)) b.continue(label);
      else b.break(label);
    } else if (place.mayReturn) b.return(this.value(b, place));
  }

  private statement(b: Builder, place: Place): void {
    const inner = (label?: Label, isLoop = false): void => {
      const targets = label ? [...place.targets, { label, isLoop }] : place.targets;
      this.block(b, { ...place, targets, depth: place.depth + 1 });
      if (this.random(5) === 0) this.jump(b, { ...place, targets });
    };
    const simple = [
      () => this.mix(b, this.value(b, place)),
      () => b.store(this.pick(place.variables), this.value(b, place)),
      () => b.if(this.condition(b, place), () => this.jump(b, place)),
      () => (this.options.barriers ? this.exchange(b) : this.mix(b, this.value(b, place))),
      () => this.call(b, place),
    ];
    const nested = [
      () => b.if(this.condition(b, place), inner, this.random(2) ? inner : undefined),
      () => b.block(inner),
      () =>
        b.switch(
          b.op('and', this.value(b, place), 3),
          [[0], [1, 3]].map((values) => ({ values, build: inner })),
          inner,
        ),
      () => this.loop(b, place, (label) => inner(label, true)),
    ];
    this.pick(place.depth < DEEPEST && this.random(3) && this.constructsLeft-- > 0 ? nested : simple)();
  }

  private call(b: Builder, place: Place): void {
    if (!this.funcs.length || this.random(3)) return;
    const [first, second] = place.variables;
    b.store(first, b.call(this.pick(this.funcs), this.value(b, place), second));
  }

  private loop(b: Builder, place: Place, body: (label: Label) => void): void {
    const turns = b.variable('turns', U32, b.op('add', b.op('and', this.value(b, place), 1), 2));
    const isOver = (): Value => b.op('eq', b.load(turns), 0);
    const testsLast = this.random(2) === 0;
    const head = (label: Label): void => {
      if (!testsLast) b.if(isOver(), () => b.break(label));
      body(label);
    };
    b.loop(head, () => {
      b.store(turns, b.op('sub', b.load(turns), 1));
      if (this.random(3) === 0) this.statement(b, { ...place, depth: DEEPEST - 1, targets: [], mayReturn: false });
      if (testsLast) b.emit('breakIf', VOID, [isOver()]);
    });
  }

  /** Reads a distant thread's hash. Each takes its own down again, so that the order of divergent arms cannot matter. */
  private exchange(b: Builder): void {
    const { threads } = this.options;
    const own = b.systemValue('groupIndex');
    b.store(b.access(this.posts, own), b.load(HASH));
    b.emit('barrier', VOID, [], { sync: true, memory: 'workgroup' });
    this.mix(b, b.load(b.access(this.posts, b.op('rem', b.op('add', own, threads / 2 + 1), threads))));
    b.emit('barrier', VOID, [], { sync: true, memory: 'workgroup' });
    b.store(b.access(this.posts, own), 0);
  }
}

export function randomControl(seed: number, options: ControlOptions): Job {
  const groups = 3;
  return {
    shader: new Generator(randomSource(seed), options).shader(),
    input: new Uint8Array(new Uint32Array([3, 4, 9, 14]).buffer),
    output: new Uint8Array(4 * options.threads * groups),
    groups,
  };
}
