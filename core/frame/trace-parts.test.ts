import { describe, expect, it } from 'vitest';
import { ENGINES, historyOf, playerOn, projectOf, traceOn } from '../../test/support/projects.ts';
import { withFrame } from '../api/frames.ts';
import { traceJson } from '../api/trace-json.ts';
import { timelinesOf } from '../debug/timeline.ts';

const TICKETS = `RWStructuredBuffer<uint> Taken;
  [numthreads(1, 1, 1)] void main(uint3 group : SV_GroupID) {
    uint ticket, seen;
    InterlockedAdd(Taken[0], 1, ticket);
    InterlockedAdd(Taken[1], dot(group, uint3(1, 4, 12)), seen);
  }`;
const shaders = [{ file: 'a.hlsl', entry: 'main', stage: 'compute' }];
const tickets = projectOf({ 'a.hlsl': TICKETS }, { pipelines: [{ name: 'main', shaders, groups: [4, 3, 2] }] });

describe.each(ENGINES)('a trace of a shader that reads what others write, on the %s engine', (engine) => {
  it.each([
    [[0, 0, 0], 0],
    [[2, 1, 1], 18],
    [[3, 2, 1], 23],
  ])('sees each workgroup before %j, once and under its own id', async (thread, earlier) => {
    const { invocations } = await traceOn(engine, tickets, { stage: 'compute', thread });
    expect(historyOf(invocations[0], 'ticket').at(-1)).toBe(earlier);
    expect(historyOf(invocations[0], 'seen').at(-1)).toBe((earlier * (earlier - 1)) / 2 || 0);
  });

  it('finds nobody beyond the dispatch', async () => {
    expect((await traceOn(engine, tickets, { stage: 'compute', thread: [9, 1, 1] })).invocations).toEqual([]);
  });

  it('gives a pixel the same steps whether or not the rest of the draw runs', async () => {
    const text = 'float4 main(float4 at : SV_Position) : SV_Target { float slope = ddy(at.y * at.y); return slope; }';
    const player = await playerOn(engine, projectOf({ 'a.hlsl': text }, { size: [8, 8] }));
    await withFrame(player, {}, {}, async ({ replay }) => {
      for (const narrow of [true, false]) {
        const recording = await replay.trace({ stage: 'pixel', pixel: [5, 3] }, { narrow });
        const { invocations } = traceJson(timelinesOf(recording), false);
        expect(invocations.map((each) => historyOf(each, 'slope'))).toEqual([[6]]);
      }
    });
  });
});
