import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFloat } from '../../core/debug/format.ts';
import type { Layout } from '../../core/ir/layout.ts';
import { F32, U32, vectorOf } from '../../core/ir/types.ts';
import { packElements } from '../../core/project/bytes.ts';
import { parseCell, plainTable, type Table, tableOf } from './fields.ts';
import { bufferGrid, csvLines, textureGrid } from './grid.ts';

const csv = (bytes: Uint8Array, table: Table | undefined): string =>
  table ? [...csvLines(bufferGrid(bytes, table))].join('') : '';

test('a buffer that ends in an array has a row for each element, with its members as columns', () => {
  const particle: Layout = {
    kind: 'struct',
    size: 12,
    members: [
      { name: 'at', offset: 0, layout: { kind: 'numeric', type: vectorOf(F32, 2) } },
      { name: 'mass', offset: 8, layout: { kind: 'numeric', type: F32 } },
    ],
  };
  const layout: Layout = {
    kind: 'struct',
    size: 4,
    members: [
      { name: 'count', offset: 0, layout: { kind: 'numeric', type: U32 } },
      { name: 'particles', offset: 4, layout: { kind: 'array', element: particle, stride: 12 } },
    ],
  };
  const bytes = packElements('f32', [0, 1, -2, 0.1, 4, 5]);
  expect(csv(bytes, tableOf(layout, bytes.length))).toBe('index,at.x,at.y,mass\r\n0,1,-2,0.1\r\n1,4,5,\r\n');
});

test.each(['=cmd|x', '+1+1', '-2+3', '@SUM(A1)', '\t=1', ' =1'])('a CSV heading %j cannot start a formula', (name) => {
  const table = { ...plainTable('u32', 1, 0), columns: [{ name, type: 'u32', offset: 0 }] } as const;
  expect(csv(new Uint8Array(), table)).toBe(`index,'${name}\r\n`);
});

test('a CSV heading cannot break out of its cell', () => {
  const table = { ...plainTable('u32', 1, 0), columns: [{ name: 'a",=1\n=2', type: 'u32', offset: 0 }] } as const;
  expect(csv(new Uint8Array(), table)).toBe('index,"a"",=1\n=2"\r\n');
});

test('a texture has a row for each texel of the chosen level', () => {
  const description = {
    dimension: '2d',
    format: 'r8uint',
    width: 4,
    height: 2,
    depth: 1,
    layers: 1,
    levels: 2,
  } as const;
  const grid = textureGrid(Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7, 80, 90), description, 0, 1);
  expect([...csvLines(grid)].join('')).toBe('x,y,r\r\n0,0,80\r\n1,0,90\r\n');
});

test('what a float cell shows reads back as the same float', () => {
  fc.assert(
    fc.property(fc.float(), (value) =>
      Object.is(Math.fround(Number(parseCell(formatFloat(value, 'f32'), 'f32'))), value),
    ),
    { seed: 1 },
  );
});

test('a cell refuses what its type cannot hold', () => {
  const refused = [parseCell('256', 'u8'), parseCell('-1', 'u32'), parseCell('1.5', 'i32'), parseCell('', 'f32')];
  expect(refused).toEqual([undefined, undefined, undefined, undefined]);
  expect(parseCell('0xffffffffffffffff', 'u64')).toBe(2n ** 64n - 1n);
});
