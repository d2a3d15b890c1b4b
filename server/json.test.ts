import { expect, test } from 'vitest';
import { parseJson } from './json.ts';
import { LIMITS } from './limits.ts';

const parse = (text: string) => parseJson(Buffer.from(text));
const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);

test('nesting is accepted up to the limit', () => {
  expect(JSON.stringify(parse(nested(LIMITS.jsonDepth)))).toBe(nested(LIMITS.jsonDepth));
  expect(() => parse(nested(LIMITS.jsonDepth + 1))).toThrow('nesting limit');
  expect(() => parse(`[${'0,'.repeat(LIMITS.jsonValues)}0]`)).toThrow('JSON values');
});

test('brackets inside strings are not nesting', () => {
  const texts = ['\\', `"${'{'.repeat(1000)}`, '['.repeat(1000)];
  expect(parse(JSON.stringify(texts))).toEqual(texts);
});

test('a byte-order mark is skipped, and other encodings are refused', () => {
  expect(parse('\ufeff{"a":1}')).toEqual({ a: 1 });
  expect(() => parseJson(Buffer.from('"é"', 'latin1'))).toThrow('UTF-8');
});
