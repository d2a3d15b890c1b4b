import type { LaneList, LoopMaker, Row, TestMaker } from '../program.ts';

type Result = 'i32' | 'f32';
type Views<View extends keyof Row> = [a: Row[View], b: Row[View], c: Row[View]];

/** A loop whose operands are all seen as one type. Unsigned results go through `i32`, which wraps them to the same bits. */
export function loopOn<View extends keyof Row>(view: View, result: Result) {
  return (make: (r: Row[Result], ...operands: Views<View>) => (lanes: LaneList, count: number) => void): LoopMaker =>
    ([row], operands) =>
      make(row[result], ...(operands.map((operand) => operand[view]) as Views<View>));
}

export function testOn<View extends keyof Row>(view: View) {
  return (make: (...operands: Views<View>) => ReturnType<TestMaker>): TestMaker =>
    (operands) =>
      make(...(operands.map((operand) => operand[view]) as Views<View>));
}
