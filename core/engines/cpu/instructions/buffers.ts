import { scalarOf, type Type } from '../../../ir/types.ts';
import type { Rules } from '../compiler/lowering.ts';
import { scatter, sweep } from '../loops/sweeps.ts';
import type { LaneList, LoopMaker, Row } from '../program.ts';
import type { BoundBuffer } from '../resources/handles.ts';
import { wordCount } from '../words.ts';
import { ATOMIC_COST, atomicUpdate } from './atomics.ts';

type BufferLoop = (buffer: BoundBuffer, lanes: LaneList, count: number) => void;

/** For an operation whose first operand is a buffer. Unless lanes may differ on which, it is looked up only once. */
function onBuffer(make: (results: Row[], operands: Row[]) => BufferLoop): LoopMaker {
  return (results, [{ i32: handles }, ...operands], machine, operation) => {
    const loop = make(results, operands);
    if (!operation.operands[0].varying) return (lanes, count) => loop(machine.table.buffers[handles[0]], lanes, count);
    const single = new Uint16Array(2);
    return (lanes, count) => {
      for (let i = 0; i < count; i++) {
        single[0] = lanes[i];
        loop(machine.table.buffers[handles[lanes[i]]], single, 1);
      }
    };
  };
}

/** How many words after word `word` belong to the same component, and so must be in bounds with it. */
function wordsAfter(type: Type, word: number): number {
  return scalarOf(type).bits === 64 ? 1 - (word & 1) : 0;
}

function loadingWord(word: number, after: number): LoopMaker {
  return onBuffer(([{ i32: result }], [{ i32: offset }]) => ({ words }, lanes, count) => {
    const end = words.length - after;
    sweep(result, lanes, count, (l) => {
      const index = (offset[l] >>> 2) + word;
      return index < end ? words[index] : 0;
    });
  });
}

function storingWord(word: number, after: number): LoopMaker {
  return onBuffer((_, [{ i32: offset }, { i32: value }]) => ({ words }, lanes, count) => {
    const end = words.length - after;
    scatter(words, value, lanes, count, (l) => {
      const index = (offset[l] >>> 2) + word;
      return index < end ? index : words.length;
    });
  });
}

function loadingHalf(half: number): LoopMaker {
  return onBuffer(([{ i32: result }], [{ i32: offset }]) => ({ halves }, lanes, count) => {
    for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) result[l] = halves[(offset[l] >>> 1) + half] ?? 0;
  });
}

function storingHalf(half: number): LoopMaker {
  return onBuffer((_, [{ i32: offset }, { i32: value }]) => ({ halves }, lanes, count) => {
    for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) halves[(offset[l] >>> 1) + half] = value[l];
  });
}

const measuring = onBuffer(([{ u32: result }]) => ({ size }, lanes, count) => {
  for (let i = 0; i < count; i++) result[lanes[i]] = size;
});

function counting(delta: number): LoopMaker {
  return onBuffer(([{ i32: result }]) => ({ counter }, lanes, count) => {
    for (let i = 0; i < count; i++) {
      result[lanes[i]] = counter[0] ?? 0;
      counter[0] += delta;
    }
  });
}

export const BUFFER_RULES = {
  bufferLoad: ({ type, operands }, to) =>
    Array.from({ length: wordCount(type) }, (_, word) => {
      const loading = scalarOf(type).bits === 16 ? loadingHalf(word) : loadingWord(word, wordsAfter(type, word));
      return to.word(loading, ...to.allWords(operands));
    }),

  bufferStore: ({ type, operands: [buffer, offset, value] }, to) =>
    to.unlessHelper(type, () =>
      to.wordsOf(value).flatMap((register, word) => {
        const isHalf = scalarOf(value.type).bits === 16;
        const storing = isHalf ? storingHalf(word) : storingWord(word, wordsAfter(value.type, word));
        return to.emit(storing, [...to.allWords([buffer, offset]), register], { results: 0, reach: 'effect' });
      }),
    ),

  bufferAtomic: ({ type, operation, operands }, to) => {
    const makeLoop = onBuffer((results, [{ i32: offset }, ...values]) => {
      const update = atomicUpdate(operation, scalarOf(type), results, values);
      return ({ words }, lanes, count) => {
        for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) update(words, offset[l] >>> 2, l);
      };
    });
    const traits = { results: wordCount(type), reach: 'effect', cost: ATOMIC_COST } as const;
    return to.unlessHelper(type, () => to.emit(makeLoop, to.allWords(operands), traits));
  },

  bufferSize: ({ operands }, to) => to.emit(measuring, to.allWords(operands)),
  bufferCounter: ({ type, delta, operands }, to) =>
    to.unlessHelper(type, () => to.emit(counting(delta), to.allWords(operands), { reach: 'effect' })),
} satisfies Partial<Rules>;
