/** Whatever is done to an input, it ends in a diagnostic or a valid module. `errorOf` throws at anything else. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bitcode, container, type Entry, programPart, summingModule } from '../../../test/support/dxil-container.ts';
import { dxil, errorOf, kernel, put } from '../../../test/support/llvm.ts';
import { containerListing } from './index.ts';

const CONTAINER = container({
  DXIL: programPart(bitcode(summingModule())),
  STAT: programPart(bitcode(summingModule())),
});
const HUGE = [0, 1, 2, 33, 255, 65_537, 2 ** 31 - 1, 2 ** 32 - 1, 2 ** 40];

const LISTINGS = {
  container: containerListing(CONTAINER, 'sum.dxil'),
  plain: kernel(
    `  %copy = alloca %Pair, align 4
  %row = alloca [3 x float]
  call void @llvm.memcpy.p0.p0.i64(ptr align 4 %copy, ptr align 4 @pair, i64 12, i1 false)
  %n = load i32, ptr %io, align 4
  switch i32 %n, label %a [ i32 1, label %b ]
a:
  %p = phi ptr [ %io, %0 ], [ %copy, %b ]
  %v = load <2 x i16>, ptr %p, align 2
  %s = shufflevector <2 x i16> %v, <2 x i16> undef, <2 x i32> <i32 1, i32 0>
  %w = bitcast <2 x i16> %s to i32
  %o = call { i32, i1 } @llvm.sadd.with.overflow.i32(i32 %w, i32 3)
  %c = extractvalue { i32, i1 } %o, 1
  br i1 %c, label %b, label %end
b:
  %at = getelementptr [3 x float], ptr %row, i64 0, i32 %n
  store float 0x3FF8000000000000, ptr %at
  %old = atomicrmw nand ptr %io, i32 5 monotonic
  %twice = call i32 @twice(i32 %old)
  br label %a
end:`,
    `%Pair = type { i8, [2 x i32] }
@pair = constant %Pair { i8 1, [2 x i32] [i32 2, i32 ptrtoint (ptr @twice to i32)] }
define internal i32 @twice(i32 %x) {
  %y = shl i32 %x, 1
  ret i32 %y
}`,
  ),
  debug: dxil(
    `  %id = call i32 @dx.op.threadId.i32(i32 93, i32 0), !dbg !25
  %list = alloca [2 x i32]
  call void @llvm.dbg.declare(metadata [2 x i32]* %list, metadata !23, metadata !DIExpression(DW_OP_bit_piece, 0, 32)), !dbg !25, !dx.dbg.varlayout !{i32 0, i32 64, i32 2}
  %at = getelementptr [2 x i32], [2 x i32]* %list, i32 0, i32 %id
  store i32 %id, i32* %at, !dbg !26
  call void @llvm.dbg.value(metadata i32 %id, i64 0, metadata !23, metadata !DIExpression(DW_OP_bit_piece, 32, 32)), !dbg !26
${put(4, '%id')}`,
    {
      more: `!20 = !DIFile(filename: "a.hlsl")
!21 = !DISubprogram(name: "main", file: !20, line: 1, variables: !{!23})
!22 = !DILexicalBlock(scope: !21, file: !20, line: 2)
!23 = !DILocalVariable(name: "list", scope: !22, type: !24)
!24 = !DICompositeType(tag: DW_TAG_array_type, baseType: !27, elements: !{!DISubrange(count: 4)})
!25 = !DILocation(line: 2, column: 1, scope: !22)
!26 = !DILocation(line: 3, column: 1, scope: !21, inlinedAt: !25)
!27 = !DIBasicType(name: "int", size: 32, encoding: DW_ATE_signed)`,
    },
  ),
};

function survives<T>(mutations: fc.Arbitrary<T>, mutate: (mutation: T) => string | Uint8Array, numRuns = 250): void {
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(mutations, (mutation) => void outcomes.add(errorOf(mutate(mutation)) === undefined)),
    { seed: 3, numRuns, endOnFailure: true },
  );
  expect(outcomes).toContain(false);
}

const below = (count: number) => fc.noBias(fc.nat(count - 1));

describe.each(Object.entries(LISTINGS))('the %s listing', (_, text) => {
  const tokens = text.split(/(?<=[\s,(])|(?=[\s,)])/);
  const filled = tokens.flatMap((token, at) => (/[^\s,()]/.test(token) ? at : []));
  const anyToken = below(filled.length).map((at) => filled[at]);

  it('compiles as it is', () => expect(errorOf(text)).toBeUndefined());

  it('survives being cut short', () => survives(below(text.length), (length) => text.slice(0, length), 100));

  it('survives a changed character', () =>
    survives(
      fc.tuple(below(text.length), fc.char()),
      ([at, character]) => text.slice(0, at) + character + text.slice(at + 1),
      200,
    ));

  it('survives a token in place of another', () =>
    survives(fc.tuple(anyToken, anyToken), ([to, from]) => tokens.with(to, tokens[from]).join('')));

  it('survives an inflated number', () => {
    const numbers = [...text.matchAll(/\d+/g)];
    survives(fc.tuple(below(numbers.length), fc.constantFrom(...HUGE)), ([which, huge]) => {
      const { index, 0: digits } = numbers[which];
      return text.slice(0, index) + huge + text.slice(index + digits.length);
    });
  });
});

describe('a container', () => {
  it('survives being cut short', () =>
    survives(below(CONTAINER.length), (length) => CONTAINER.subarray(0, length), 100));

  it('survives changed bytes', () =>
    survives(fc.array(fc.tuple(below(CONTAINER.length), below(256)), { minLength: 1, maxLength: 3 }), (changes) =>
      changes.reduce((bytes, [at, byte]) => bytes.with(at, byte), CONTAINER),
    ));

  it('survives an inflated count or offset', () =>
    survives(
      fc.tuple(below(24), fc.constantFrom(...HUGE)),
      ([word, huge]) => new Uint8Array(new Uint32Array(CONTAINER.buffer).with(word, huge).buffer),
      200,
    ));
});

describe('bitcode', () => {
  const wrapped = (code: Uint8Array) => container({ DXIL: programPart(code) });

  it('survives being cut short within a whole container', () => {
    const code = bitcode(summingModule());
    survives(below(code.length), (length) => wrapped(code.subarray(0, length)), 100);
  });

  it('survives any value in any field', () => {
    let fields = 0;
    const changed = (entries: readonly Entry[], target: number, value: number): Entry[] =>
      entries.map((entry) =>
        'id' in entry
          ? { ...entry, entries: changed(entry.entries, target, value) }
          : entry.map((field) => (typeof field === 'number' && fields++ === target ? value : field)),
      );
    changed(summingModule(), -1, 0);
    survives(
      fc.tuple(below(fields), fc.oneof(below(48), fc.constantFrom(...HUGE))),
      ([target, value]) => {
        fields = 0;
        return wrapped(bitcode(changed(summingModule(), target, value)));
      },
      500,
    );
  });
});
