import { expect, it } from 'vitest';
import { historyOf, projectOf, traceOn } from '../../test/support/projects.ts';

it('gives special values as text, and keeps a value that does not exist out of the history', async () => {
  const text = `define void @kernel(ptr %out) {
    %zero = load float, ptr %out
    %nan = fdiv float %zero, %zero
    %spoilt = add i32 poison, 1
    store float %nan, ptr %out
    ret void
  }`;
  const { invocations } = await traceOn('cpu', projectOf({ 'a.ll': text }), { stage: 'compute', thread: [0, 0, 0] });
  expect(historyOf(invocations[0], '%nan')).toEqual(['NaN']);
  expect(historyOf(invocations[0], '%spoilt')).toEqual([]);
  expect(invocations[0].steps.flatMap((step) => step.absent ?? [])).toEqual([{ name: '%spoilt', why: 'poison' }]);
});
