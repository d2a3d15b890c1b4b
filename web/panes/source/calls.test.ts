import { expect, test } from 'vitest';
import { callBeforeCaret, parameterSpans } from './calls.ts';

test.each([
  ['x = lerp(a, dot(b, c), ', { name: 'lerp', argument: 2 }],
  ['x = lerp(a, (b + table[1', { name: 'lerp', argument: 1 }],
  ['f(/* a, b */ "c, d", // e, f\n', { name: 'f', argument: 1 }],
  ['bitcast<u32>(', { name: 'bitcast', argument: 0 }],
  ['f(a); b', undefined],
])('the caret after %j', (text, call) => {
  expect(callBeforeCaret(text)).toEqual(call);
});

test('parameters are split only at their own commas', () => {
  const signature = 'fn f(a: array<f32, 4>, b: u32) -> vec2<f32>';
  expect(parameterSpans(signature).map((span) => signature.slice(...span))).toEqual(['a: array<f32, 4>', 'b: u32']);
  expect(parameterSpans('void g()')).toEqual([]);
});
