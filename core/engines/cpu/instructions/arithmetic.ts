import { Builder } from '../../../ir/builder.ts';
import type { PureInstruction } from '../../../ir/instructions.ts';
import { type Evaluator, evaluatorOf, isDerived, OPERATIONS, type PureOp } from '../../../ir/operations/table.ts';
import { BOOL, type ScalarType, scalarOf } from '../../../ir/types.ts';
import { SLOW } from '../compiler/emitter.ts';
import type { Lowering } from '../compiler/lowering.ts';
import { WORD_LOOPS } from '../loops/integers.ts';
import { COSTS, FAST_LOOPS } from '../loops/table.ts';
import { MOVES } from '../loops/words.ts';
import type { LoopMaker, Register } from '../program.ts';
import { componentReaders, scalarWriter, wordCount } from '../words.ts';

export function lowerArithmetic(instruction: PureInstruction, to: Lowering): readonly Register[] {
  const { op, type, operands } = instruction;
  if (op === 'select') return lowerSelect(instruction, to);
  const operation = OPERATIONS[op];
  const first = operands[0].type;
  const hasFastLoop = first.kind !== 'array' && FAST_LOOPS[scalarOf(first).name]?.[op];
  if (isDerived(operation) && !hasFastLoop) {
    const definition = new Builder();
    const result = operation.expand(definition, ...operands);
    to.lower(definition.current);
    return to.wordsOf(result);
  }
  const components = operands.map((operand) => to.componentsOf(operand));
  return components[0].flatMap((_, index) => {
    const words = components.flatMap((operand) => operand[index]);
    return emitScalar(to, op, scalarOf(first), scalarOf(type), words);
  });
}

/** One component of a primitive operation. */
export function emitScalar(
  to: Lowering,
  op: PureOp,
  from: ScalarType,
  result: ScalarType,
  words: Register[],
): Register[] {
  const fast = FAST_LOOPS[from.name]?.[op];
  if (fast) return to.emit(fast, words, { cost: COSTS[op] });
  if (op === 'not' && from.bits !== 16) {
    return words.map((word) => to.word(WORD_LOOPS.xor, word, to.constant(from === BOOL ? 1 : -1)));
  }
  return emitEvaluated(to, evaluatorOf(op, from, result) as Evaluator, from, result, words);
}

/** The general way, for any operation on any type. */
export function emitEvaluated(
  to: Lowering,
  evaluate: Evaluator,
  from: ScalarType,
  result: ScalarType,
  words: readonly Register[],
): Register[] {
  const makeLoop: LoopMaker = (results, operands) => {
    const [a, b = () => 0, c = () => 0] = componentReaders(from, operands);
    const write = scalarWriter(result, results);
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) write(l, evaluate(a(l), b(l), c(l)));
    };
  };
  return to.emit(makeLoop, words, { results: wordCount(result), cost: SLOW });
}

function lowerSelect({ operands }: PureInstruction, to: Lowering): Register[] {
  const [conditions, ifTrue, ifFalse] = operands.map((operand) => to.wordsOf(operand));
  return ifTrue.map((word, index) => {
    const condition = conditions[Math.floor((index * conditions.length) / ifTrue.length)];
    return to.word(MOVES.select, condition, word, ifFalse[index]);
  });
}
