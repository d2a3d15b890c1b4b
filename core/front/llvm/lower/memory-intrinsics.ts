import { u32 } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import { U32 } from '../../../ir/types.ts';
import { alignAfter } from '../memory/fields.ts';
import type { Address } from '../memory/flat.ts';
import { type Instruction, integerOf, type Operand } from '../syntax/ast.ts';
import { INT32, type LlvmType, laneType } from '../syntax/types.ts';
import type { Site } from './site.ts';

export type Intrinsic = (site: Site, call: Instruction) => readonly Value[];

/** Before LLVM 7 the alignment was the fourth of five operands; since, it is an attribute of each pointer. */
function blockAddress({ access }: Site, { operands }: Instruction, position: number): Address {
  const { align } = operands[position];
  return access.address(operands[position], (operands.length === 5 ? integerOf(operands[3]) : align) || 1);
}

/** The C library's functions of the same names give their first argument. */
function blockOperation(run: (site: Site, call: Instruction, to: Address, length: Value) => void): Intrinsic {
  return (site, call) => {
    const to = blockAddress(site, call, 0);
    run(site, call, to, site.b.convert(site.values.scalar(call.operands[2]), U32));
    site.access.noteWrite(call.operands[0], to);
    return call.result ? [to.value] : [];
  };
}

const copying = (mayOverlap: boolean): Intrinsic =>
  blockOperation((site, call, to, length) =>
    site.access.memory.flat.copy(site.b, to, blockAddress(site, call, 1), length, mayOverlap),
  );

/** Where the lanes of a masked access are: side by side, each at its own pointer, or side by side but for those that are off. */
type Arrangement = 'consecutive' | 'scattered' | 'compressed';

/** The alignment is the operand between the pointer and the mask, in the versions that have it. */
function maskedLanes(site: Site, arrangement: Arrangement, [pointer, ...rest]: readonly Operand[], type: LlvmType) {
  const { b, values, access } = site;
  const size = values.layout.sizeOf(type);
  const hasAlignment = rest[0].type.kind === 'integer';
  const align = (hasAlignment ? integerOf(rest[0]) : pointer.align) || 1;
  const pointers = values.leaves(pointer);
  let offset: Value = u32(0);
  return values.leaves(rest[Number(hasAlignment)]).map((isOn, lane) => {
    const address =
      arrangement === 'scattered'
        ? access.address(pointer, align, pointers[lane])
        : access.address(pointer, alignAfter(align, size), b.op('add', pointers[0], offset));
    offset = b.op('add', offset, arrangement === 'compressed' ? b.select(isOn, u32(size), u32(0)) : size);
    return { isOn, address };
  });
}

const maskedLoad =
  (arrangement: Arrangement): Intrinsic =>
  (site, { type, operands }) => {
    const { b, values, access } = site;
    const lane = laneType(type);
    const others = values.leaves(operands[operands.length - 1]);
    return maskedLanes(site, arrangement, operands, lane).map(({ isOn, address }, index) =>
      b.choose(
        others[index].type,
        isOn,
        () => access.memory.flat.load(b, address, lane)[0],
        () => others[index],
      ),
    );
  };

const maskedStore =
  (arrangement: Arrangement): Intrinsic =>
  (site, { operands: [stored, ...rest] }) => {
    const { b, values, access } = site;
    const lane = laneType(stored.type);
    const leaves = values.leaves(stored);
    const lanes = maskedLanes(site, arrangement, rest, lane);
    for (const [index, { isOn, address }] of lanes.entries())
      b.if(isOn, () => access.memory.flat.store(b, address, lane, [leaves[index]]));
    access.noteWrite(rest[0], lanes[0].address);
    return [];
  };

export const MEMORY_INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  memcpy: copying(false),
  memmove: copying(true),
  memset: blockOperation(({ b, values, access }, { operands }, to, length) =>
    access.memory.flat.fill(b, to, b.op('and', values.scalar(operands[1]), 0xff), length),
  ),
  'masked.load': maskedLoad('consecutive'),
  'masked.gather': maskedLoad('scattered'),
  'masked.expandload': maskedLoad('compressed'),
  'masked.store': maskedStore('consecutive'),
  'masked.scatter': maskedStore('scattered'),
  'masked.compressstore': maskedStore('compressed'),
  'load.relative': ({ b, values, access }, { operands: [table, offset] }) => {
    const start = values.scalar(table);
    const [distance] = access.memory.flat.load(
      b,
      access.address(table, 4, b.op('add', start, values.index(offset))),
      INT32,
    );
    return [b.op('add', start, distance)];
  },
};
