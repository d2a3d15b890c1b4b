import { expect, test } from 'vitest';
import { outlineListing } from './listing-outline.ts';

const LISTING = `%Pair = type { i32, i32 }
define void @first(%Pair* %p) {
  %1 = add i32 1, 2 ; not %p
  br label %done
done:
  call void @second(i32 %1), !dbg !7
}
define void @second(i32 %n) {
  %1 = add i32 %n, %n
}
!7 = !{!"%Pair"}`;

test('finds each name once, with registers local to their function and none in comments or strings', () => {
  const found = outlineListing('a.ll', LISTING).map(({ name, kind, range, references }) =>
    [kind, name, range.line, '<-', ...references.map(({ line }) => line)].join(' '),
  );
  expect(found).toEqual([
    'type %Pair 1 <- 2',
    'function @first 2 <-',
    'parameter %p 2 <-',
    'variable %1 3 <- 6',
    'variable %done 5 <- 4',
    'function @second 8 <- 6',
    'parameter %n 8 <- 9 9',
    'variable %1 9 <-',
    'constant !7 11 <- 6',
  ]);
});
