/**
 * The shadow of one scalar of memory that threads share: who has touched it since the last barrier.
 *
 *     cell:  last writer | its value's hash | highest reader | lowest reader | highest atomic | lowest atomic
 *     tag:   barriers passed + 1 : 10 | thread : 22
 *
 * Keeping the highest and the lowest thread tells, whatever the order, whether any thread but this one was there. Each
 * access leaves its tag before it looks for others', so of two that collide at least one sees the other.
 */
import { type Builder, buildFunction } from '../../ir/builder.ts';
import { bool, u32 } from '../../ir/constants.ts';
import type { Func, Resource, Value } from '../../ir/module.ts';
import { BOOL, U32 } from '../../ir/types.ts';
import { SHADOW_CELL_BYTES } from './layout.ts';

export type AccessKind = 'read' | 'write' | 'atomic';

const WORDS = { writer: 0, hash: 4, read: 8, atomic: 16 } as const;
export const THREAD_BITS = 22;
const THREAD_MASK = 2 ** THREAD_BITS - 1;
/** After this many barriers the tags would repeat, so checking stops. */
export const MOST_EPOCHS = 2 ** (32 - THREAD_BITS) - 1;

/** The bits of what `touchCell` gives. */
export const RACED = 1;
export const NEVER_WRITTEN = 2;

export interface CellRules {
  readonly shadow: Resource;
  /** The running thread's tag; zero once checking has stopped. */
  emitTag(b: Builder): Value;
  /** Threads whose numbers agree above these bits are of one workgroup, and so are ordered by its barriers. */
  readonly groupBits: number;
  readonly atomicsRaceWithReads: boolean;
}

function emitTouch(b: Builder, rules: CellRules, kind: AccessKind, offset: Value, tag: Value, hash: Value): Value {
  const shadow = b.resource(rules.shadow);
  const atomic = (operation: 'exchange' | 'max' | 'or', word: number, value: Value): Value =>
    b.emit('bufferAtomic', U32, [shadow, b.op('add', offset, word), value], { operation });
  const peek = (word: number): Value => atomic('or', word, u32(0));
  const flipped = (value: Value): Value => b.op('xor', value, THREAD_MASK);
  const differsAbove = (other: Value, bits: number): Value => b.op('ne', b.op('shr', b.op('xor', other, tag), bits), 0);
  const collides = (other: Value): Value => {
    const inOtherGroup = b.op('ne', b.op('shr', b.op('and', b.op('xor', other, tag), THREAD_MASK), rules.groupBits), 0);
    const unordered = b.op('or', b.op('not', differsAbove(other, THREAD_BITS)), inOtherGroup);
    return b.op('and', b.op('and', b.op('gt', other, THREAD_MASK), b.op('ne', other, tag)), unordered);
  };
  const anyCollides = (word: number): Value => b.op('or', collides(peek(word)), collides(flipped(peek(word + 4))));

  let raced: Value = bool(false);
  let writer: Value;
  if (kind === 'write') {
    // Threads that all store the same value cannot disagree, so that is let pass.
    const stamped = b.op('or', b.op('and', tag, ~THREAD_MASK), b.op('shr', hash, 32 - THREAD_BITS));
    const earlier = atomic('exchange', WORDS.hash, stamped);
    writer = atomic('exchange', WORDS.writer, tag);
    const disagrees = b.op('and', b.op('ne', earlier, stamped), b.op('not', differsAbove(earlier, THREAD_BITS)));
    raced = b.op(
      'or',
      b.op('and', collides(writer), disagrees),
      b.op('or', anyCollides(WORDS.read), anyCollides(WORDS.atomic)),
    );
  } else {
    atomic('max', WORDS[kind], tag);
    atomic('max', WORDS[kind] + 4, flipped(tag));
    writer = peek(WORDS.writer);
    const opposite = kind === 'read' ? WORDS.atomic : WORDS.read;
    raced = b.op('or', collides(writer), rules.atomicsRaceWithReads ? anyCollides(opposite) : raced);
  }
  const written = kind === 'read' ? b.op('or', writer, peek(WORDS.atomic)) : writer;
  const unwritten = kind === 'write' ? bool(false) : b.op('eq', written, 0);
  return b.op('or', b.op('mul', b.convert(raced, U32), RACED), b.op('mul', b.convert(unwritten, U32), NEVER_WRITTEN));
}

/** `(first cell, cells, cells between them, hash of the value written)`: notes an access, and gives what was wrong with it. */
export function touchCells(rules: CellRules, kind: AccessKind): Func {
  const parameters = { first: U32, count: U32, stride: U32, hash: U32 };
  return buildFunction(`${rules.shadow.name}_${kind}`, parameters, U32, (b, first, count, stride, hash) => {
    const faults = b.variable('faults', U32);
    const tag = rules.emitTag(b);
    const cells = b.op('div', b.emit('bufferSize', U32, [b.resource(rules.shadow)]), SHADOW_CELL_BYTES);
    b.repeat(count, (at) => {
      const cell = b.op('add', first, b.op('mul', at, stride));
      b.if(b.op('and', b.op('lt', cell, cells), b.convert(tag, BOOL)), () => {
        const found = emitTouch(b, rules, kind, b.op('mul', cell, SHADOW_CELL_BYTES), tag, hash);
        b.store(faults, b.op('or', b.load(faults), found));
      });
    });
    return b.load(faults);
  });
}
