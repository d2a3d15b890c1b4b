import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { importFiles } from '../../core/project/import/import-files.ts';
import { Project } from '../../core/project/schema.ts';
import { packProject, unpackArchive } from './archive.ts';

const project = Project.parse({
  version: 1,
  title: 'Round trip',
  files: [
    { name: 'main.hlsl', text: '// é\n', flags: ['-D', 'A=1'] },
    { name: 'lib/shapes.hlsli', text: '' },
    { name: '../outside.hlsli', text: 'a' },
    { name: '/etc/outside.hlsli', text: 'b' },
  ],
});

test('an exported project imports as it was', () => {
  expect(importFiles(unpackArchive({ name: 'a.zip', bytes: packProject(project) }))).toEqual(project);
});

test('no entry of an export unpacks outside its folder', () => {
  expect(Object.keys(unzipSync(packProject(project)))).toEqual(['project.json', 'main.hlsl', 'lib/shapes.hlsli']);
});

test('a zipped folder opens without its name or the litter of a desktop', () => {
  const empty = new Uint8Array();
  const bytes = zipSync({ 'demo/a.wgsl': empty, 'demo/.DS_Store': empty, '__MACOSX/demo/._a.wgsl': empty });
  expect(unpackArchive({ name: 'demo.zip', bytes }).map(({ name }) => name)).toEqual(['a.wgsl']);
});

test('a damaged or overfull zip is refused by name', () => {
  expect(() => unpackArchive({ name: 'bad.zip', bytes: Uint8Array.of(1, 2, 3) })).toThrow('bad.zip cannot be opened');
  const many = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`${index}.hlsl`, new Uint8Array()]));
  expect(() => unpackArchive({ name: 'many.zip', bytes: zipSync(many) })).toThrow('more than 512 files');
});
