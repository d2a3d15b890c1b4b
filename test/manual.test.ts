import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { importFiles } from '../core/project/import/import-files.ts';
import { messageCodesPage, PAGE } from '../scripts/message-codes.ts';
import { projectOf, runOn } from './support/projects.ts';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const read = (page: string): string => readFileSync(page, 'utf8');

it('lists the message codes that the code has', () => {
  expect(read(PAGE)).toBe(messageCodesPage());
});

it.each(PAGES)('has no broken link in %s', (page) => {
  const targets = [...read(page).matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});

it('names every page in the README', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(page))).toEqual([]);
});

it('runs the example project, with the result that it states', async () => {
  const [, json] = /```json\n(.*?)```/s.exec(read('docs/projects.md'));
  const reply = await runOn('cpu', importFiles([{ name: 'project.json', bytes: new TextEncoder().encode(json) }]));
  expect(reply.floats('Out')).toEqual([1, 4, 9, 16]);
});

it("finds the race in the tutorial's shader, and none once it has its barrier", async () => {
  const [, text] = /```hlsl\n(.*?)```/s.exec(read('docs/tutorial.md'));
  const run = (source: string) => runOn('cpu', projectOf({ 'sums.hlsl': source }), { validate: true });
  expect((await run(text)).messages).toMatchObject([{ code: 'DATA_RACE' }]);
  const fixed = await run(text.replace('numbers[i];', 'numbers[i]; GroupMemoryBarrierWithGroupSync();'));
  expect([fixed.messages, fixed.words('sums').slice(0, 8)]).toEqual([[], new Array(8).fill(7)]);
});
