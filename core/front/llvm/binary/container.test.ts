import { describe, expect, it } from 'vitest';
import { bitcode, container, programPart, summingModule, words } from '../../../../test/support/dxil-container.ts';
import { compile, errorOf, runWords } from '../../../../test/support/llvm.ts';
import { parseRootSignature } from '../../../ir/root-signature.ts';
import { containerListing, isContainer } from '../index.ts';
import { FLOAT } from '../syntax/types.ts';
import { BlockId } from './bitstream.ts';
import { describeRootSignature } from './root-signature.ts';
import { floatText } from './spelling.ts';

const program = (name?: string) => programPart(bitcode(summingModule(name)));
const SUM = container({ DXIL: program() });

describe('a container', () => {
  it('is known by its first bytes', () => {
    expect([SUM, new TextEncoder().encode('define'), new Uint8Array()].map(isContainer)).toEqual([true, false, false]);
  });

  it('prints as a listing, with unnamed values and blocks in one sequence', () => {
    expect(containerListing(SUM, 'sum.dxil')).toContain(`again:
  %2 = phi i32 [ 0, %0 ], [ %4, %again ]
  %3 = phi i32 [ 0, %0 ], [ %total, %again ]
  %4 = add i32 %2, 1, !dbg !10
  %total = add nsw i32 %3, %4, !dbg !10
  %5 = icmp ult i32 %4, 4
  br i1 %5, label %again, label %6
`);
  });

  it('runs', async () => {
    expect(await runWords(SUM, [0, 7])).toEqual([10, 7]);
  });

  it('hands over its listing and its embedded source', () => {
    expect(compile(SUM).derivedSources.map(({ name }) => name)).toEqual(['main.dxil', 'sum.hlsl']);
  });

  it('prefers the program with debug information, and otherwise takes names from the reflection', () => {
    const nameIn = (parts: Record<string, number[]>) => compile(container(parts)).resources[0].name;
    expect(nameIn({ DXIL: program(''), ILDB: program('Debug') })).toBe('Debug');
    expect(nameIn({ DXIL: program(''), STAT: program('Reflected') })).toBe('Reflected');
    expect(nameIn({ DXIL: program('') })).toBe('U0');
  });

  it('keeps denormals if its attributes say so', () => {
    const group = { id: BlockId.attributes, entries: [[3, 1, 0xffff_ffff, 0, 18, 4, 'fp32-denorm-mode\0preserve\0']] };
    const preserving = container({ DXIL: programPart(bitcode([...summingModule(), group])) });
    expect([SUM, preserving].map((bytes) => compile(bytes).shaders[0].keepsDenormals)).toEqual([false, true]);
  });

  it('says how to recompile DXBC', () => {
    expect(errorOf(container({ RDEF: words(0), SHEX: words(0x50) }))).toMatch(/DXBC.*dxc -T/);
  });

  it('names the part that is cut short', () => {
    expect(errorOf(SUM.subarray(0, 100))).toBe("1: the container's DXIL part is cut short or damaged");
  });
});

describe('a root signature', () => {
  const ONE = 0x3f800000;
  const serialized = words(
    ...[2, 3, 24, 1, 140, 1],
    ...[1, 0, 60, 4, 5, 72, 0, 0, 84],
    ...[2, 1, 4],
    ...[3, 0, 0],
    ...[2, 92],
    ...[0, 2, 1, 0, 0, -1, 1, -1, 0, 2, 0, 8],
    ...[0x95, 1, 3, 4, 0, 16, 4, 2, 0, ONE, 5, 0, 0],
  );

  it('is written in the language that HLSL gives it in', () => {
    const text = describeRootSignature(Uint8Array.from(serialized));
    expect(text).toContain(
      'RootFlags(ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT), RootConstants(num32BitConstants = 4, b2, space = 1), ' +
        'UAV(u3, visibility = SHADER_VISIBILITY_PIXEL), ' +
        'DescriptorTable(SRV(t1, numDescriptors = 2), UAV(u0, space = 2, numDescriptors = unbounded, offset = 8)), ' +
        'StaticSampler(s5, filter = FILTER_COMPARISON_MIN_MAG_MIP_LINEAR, addressU = TEXTURE_ADDRESS_WRAP',
    );
    expect(parseRootSignature(text).parameters.map(({ kind }) => kind)).toEqual(['constants', 'descriptor', 'table']);
  });

  it('reaches the shader', () => {
    expect(compile(container({ DXIL: program(), RTS0: serialized })).shaders[0].rootSignature).toContain('UAV(u3');
  });
});

it('spells a float so that it reads back with the same bits', () => {
  expect([0x3fc00000n, 0x80000000n, 0x3dcccccdn, 0xffffffffn].map((bits) => floatText(FLOAT, bits))).toEqual([
    '1.500000e+00',
    '-0.000000e+00',
    '0x3FB99999A0000000',
    '0xFFFFFFFFE0000000',
  ]);
});
