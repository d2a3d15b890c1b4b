import { expect, test } from 'vitest';
import { Project } from '../../core/project/schema.ts';
import { changesBetween, SETTINGS } from './changes.ts';

const project = (files: Record<string, string>, base64 = 'A'.repeat(400)): Project =>
  Project.parse({
    version: 1,
    files: Object.entries(files).map(([name, text]) => ({ name, text })),
    resources: [{ kind: 'buffer', name: 'data', contents: { base64 } }],
  });

test('lists only the files that differ', () => {
  const changes = changesBetween(project({ a: '1', b: '2', c: '3' }), project({ a: '1', b: '9', d: '4' }));
  expect(changes.map(({ name, kind }) => `${name} ${kind}`)).toEqual(['b changed', 'd added', 'c removed']);
});

test('long contents are summarized, yet a change to one byte shows', () => {
  const [{ name, before, after }] = changesBetween(project({}), project({}, `${'A'.repeat(399)}B`));
  expect(name).toBe(SETTINGS);
  expect([before, after].map((text) => text.includes('300 bytes'))).toEqual([true, true]);
});
