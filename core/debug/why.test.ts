import { describe, expect, it } from 'vitest';
import { groupOf, shownAt } from '../../test/support/debugging.ts';
import { ENGINES } from '../../test/support/projects.ts';
import { stepOfDivergence } from './findings.ts';
import { formatValue } from './format.ts';
import type { Group, LaneStep } from './group.ts';
import { matchingStep, nearestStep } from './lockstep.ts';
import { Navigator } from './navigation.ts';
import type { Timeline } from './timeline.ts';
import { type Cause, operandsOf } from './why.ts';

const visitsOf = (lane: Timeline, line: number, file = 'a.hlsl') => [...new Navigator(lane).visitsOf({ file, line })];
const describeCause = ({ label, cell, origin }: Cause) =>
  [label, cell && formatValue(cell), origin && `line ${origin.lane.siteAt(origin.step).range.line}`]
    .filter(Boolean)
    .join(' ');
const causesAt = (group: Group, place: LaneStep) => operandsOf(group, place).map(describeCause);

/** Follows the first operand that has an origin, for as long as there is one. */
function chainFrom(group: Group, start: Cause): string[] {
  const next = start.origin && operandsOf(group, start.origin, start.part).find(({ origin }) => origin);
  return [describeCause(start), ...(next ? chainFrom(group, next) : [])];
}

it('follows a value through calls, parameters and array elements', async () => {
  const group = await groupOf({
    'a.hlsl': `RWStructuredBuffer<uint> Out; cbuffer Settings { uint unused; uint bias; };
uint twice(uint x) {
  return x * 2;
}
void bump(inout uint n) {
  n += 1;
}
[numthreads(1, 1, 1)] void main() {
  uint table[2];
  table[0] = 3;
  table[1] = 4;
  uint i = Out[0] + 1;
  uint sum = twice(table[i]) + twice(table[0]);
  bump(sum);
  Out[i] = sum + (bias & 0);
}`,
  });
  const [lane] = group.lanes;
  const at = (line) => ({ lane, step: visitsOf(lane, line)[0] });
  expect(causesAt(group, at(13))).toEqual(['twice(…) 8 line 3', 'twice(…) 6 line 3']);
  expect(causesAt(group, at(15)).sort()).toEqual(['bias', 'i 1 line 12', 'sum 15 line 14']);
  expect(chainFrom(group, { label: 'start', origin: at(14) }).slice(1)).toEqual([
    'n of bump 15 line 6',
    'n 14 line 5',
    'sum 14 line 13',
    'twice(…) 8 line 3',
    'x 4 line 2',
    'table[1] 4 line 11',
  ]);
});

it('follows WGSL lets', async () => {
  const group = await groupOf({
    'a.wgsl': `@compute @workgroup_size(1) fn main(@builtin(local_invocation_index) id: u32) {
  let a = id + 2;
  var b = a * a;
  let c = b + a;
}`,
  });
  const [lane] = group.lanes;
  expect(causesAt(group, { lane, step: visitsOf(lane, 4, 'a.wgsl')[0] })).toEqual(['b 4 line 3', 'a 2 line 2']);
});

it('follows the registers of a listing', async () => {
  const group = await groupOf({
    'a.ll': `define void @main(ptr %out) {
  %a = load i32, ptr %out
  %b = add i32 %a, 5
  %c = mul i32 %b, %a
  store i32 %c, ptr %out
  ret void
}`,
  });
  const [lane] = group.lanes;
  expect(causesAt(group, { lane, step: visitsOf(lane, 4, 'a.ll')[0] })).toEqual(['%b 5 line 3', '%a 0 line 2']);
  expect(shownAt(lane, lane.length - 1, '%b % 3')).toBe('2');
});

describe.each(ENGINES)('a workgroup on the %s engine', async (engine) => {
  const group = await groupOf(
    {
      'a.hlsl': `RWStructuredBuffer<uint> Out; groupshared uint tile[8];
[numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {
  tile[id] = id * 10;
  GroupMemoryBarrierWithGroupSync();
  uint other = tile[7 - id];
  for (uint i = 0; i < 4; i++) {
    if (i >= id)
      other += i;
  }
  Out[id] = other;
}`,
    },
    8,
    engine,
  );
  const [own, , third] = group.lanes;

  it('shows shared memory as the other threads wrote it', () => {
    const [step] = visitsOf(own, 5);
    expect(shownAt(own, step, 'tile', { shared: group.sharedFor(own) })).toBe('[0, 10, 20, 30, 40, 50, 60, 70]');
  });

  it('finds the thread that wrote an operand', () => {
    const [cause] = operandsOf(group, { lane: own, step: visitsOf(own, 5)[0] });
    expect(describeCause(cause)).toBe('tile[7] 70 line 3');
    expect(cause.origin.lane).toBe(group.lanes[7]);
  });

  it('finds the first visit of a line that some lane missed', () => {
    expect(stepOfDivergence(group, own, { file: 'a.hlsl', line: 8 })).toBe(visitsOf(own, 8)[0]);
    expect(stepOfDivergence(group, own, { file: 'a.hlsl', line: 7 })).toBeUndefined();
  });

  it('matches steps by iteration, and knows when a lane is inactive', () => {
    const matches = visitsOf(own, 8).map((step) => matchingStep(own, step, third));
    expect(matches.map((step) => step && shownAt(third, step, 'i'))).toEqual([undefined, undefined, '2', '3']);
    const parted = nearestStep(own, visitsOf(own, 8)[1], third);
    expect([third.siteAt(parted).range.line, shownAt(third, parted, 'i')]).toEqual([7, '1']);
  });
});
