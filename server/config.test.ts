import { expect, test } from 'vitest';
import { readConfig } from './config.ts';

test('an empty variable takes its default, and zero does not', () => {
  expect(readConfig({ PORT: '', DATABASE_URL: '', RATE_LIMIT: '0' })).toMatchObject({ PORT: 3000, RATE_LIMIT: 0 });
});

test.each([
  ['PORT', 'eighty'],
  ['RATE_LIMIT', '-1'],
  ['DATABASE_URL', 'mysql://user:secret@host/db'],
  ['TRUST_PROXY', 'true'],
])('a bad %s is named, without its value', (name, value) => {
  expect(() => readConfig({ [name]: value })).toThrow(new RegExp(`^${name}: (?!.*${value})`));
});
