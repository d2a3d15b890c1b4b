import { expect, test } from 'vitest';
import { countNonFinite, fittedRange, paint, texelsOf } from './texels.ts';

const description = {
  dimension: '2d',
  format: 'rg32float',
  width: 2,
  height: 2,
  depth: 1,
  layers: 1,
  levels: 2,
} as const;
const bytes = new Uint8Array(Float32Array.of(2, 0, 4, 1, NaN, 0, 3, Infinity, 7, 8).buffer);
const texels = texelsOf({ description, bytes }, 0, 0);
const RED_ONLY = [true, false, false, false];

test('a lone channel is grey across its fitted range', () => {
  const range = fittedRange(texels, RED_ONLY);
  expect(range).toEqual([2, 4]);
  expect([...paint(texels, { shown: RED_ONLY, range, marksNonFinite: false }).subarray(0, 8)]).toEqual([
    0, 0, 0, 255, 255, 255, 255, 255,
  ]);
});

test('NaN and infinity get marks of their own, even in a channel that is hidden', () => {
  const pixels = paint(texels, { shown: RED_ONLY, range: [0, 1], marksNonFinite: true });
  expect([countNonFinite(texels), ...pixels.subarray(4)]).toEqual([
    2, 89, 89, 89, 255, 255, 0, 64, 255, 0, 255, 128, 255,
  ]);
});

test('a mip level has its own texels', () => {
  expect([...texelsOf({ description, bytes }, 0, 1).values]).toEqual([7, 8, 0, 1]);
});
