import { expect, it } from 'vitest';
import { projectOf, timelinesOn } from '../../test/support/projects.ts';

const project = projectOf({
  'a.hlsl': `RWStructuredBuffer<uint> Out;
static uint total;
void add(uint amount) { uint twice = amount * 2; total += twice; }
[numthreads(1, 1, 1)] void main() {
  uint later[2];
  for (uint i = 0; i < 700; i++) { add(i); later[0] = i; }
  Out[0] = total + later[0];
}`,
});

const [timeline] = await timelinesOn('cpu', project, { stage: 'compute', thread: [0, 0, 0] });
const valuesOf = (variables) => Object.fromEntries(variables.map(({ variable, cell }) => [variable.name, cell.value]));
const summary = (state) => [
  valuesOf(state.globals),
  ...state.stack.map((frame) => [frame.name, valuesOf(frame.variables)]),
];

it('gives by seeking, in any order, the states that stepping gives', () => {
  const walker = timeline.stateAt(-1);
  const walked = Array.from({ length: timeline.length }, () => {
    walker.advance();
    return summary(walker);
  });
  expect(timeline.length).toBeGreaterThan(4096);
  for (const step of [4000, 0, 1023, 1022, 2048, 1024, timeline.length - 1, 3071, 5]) {
    expect(summary(timeline.stateAt(step))).toEqual(walked[step]);
  }
});

it('shows each call with its own variables, and only those in scope', () => {
  const inCall = timeline.steps.calls.lastIndexOf(2);
  const [globals, inner, outer] = summary(timeline.stateAt(inCall));
  expect(globals.total).toBe(699 * 700);
  expect(inner).toEqual(['add', { amount: 699, twice: 1398 }]);
  expect(outer).toEqual(['main', { later: [698, 'unset'], i: 699 }]);
  expect(summary(timeline.stateAt(timeline.length - 1))[1]).toEqual(['main', { later: [699, 'unset'] }]);
});
