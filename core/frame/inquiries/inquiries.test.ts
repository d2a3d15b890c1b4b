import { describe, expect, it } from 'vitest';
import { ask, shownAt, thread } from '../../../test/support/debugging.ts';
import { LAYERS } from '../../../test/support/layers.ts';
import { ENGINES, projectOf } from '../../../test/support/projects.ts';
import { firstDifference } from '../../debug/compare.ts';
import { stepOfFinding } from '../../debug/findings.ts';
import { Navigator } from '../../debug/navigation.ts';
import { wholeOf } from '../../debug/parts.ts';
import { Picture } from '../../debug/picture.ts';
import { timelinesOf } from '../../debug/timeline.ts';
import { fromBase64, wordsOfBytes } from '../../project/bytes.ts';

const file = 'a.hlsl';
const LOOP = projectOf(
  {
    [file]: `RWStructuredBuffer<int> Out;
[numthreads(4, 1, 1)] void main(uint id : SV_DispatchThreadID) {
  int table[3] = { 1, 2, 3 }; int2 sum = int2(0, -1);
  for (uint i = 0; i < id; i++) {
    sum.x += table[i];
  }
  Out[id] = sum.x;
}`,
  },
  { pipelines: [{ name: 'main', shaders: [{ file, entry: 'main', stage: 'compute' }], groups: [2, 1, 1] }] },
);
const pixel = { stage: 'pixel', pixel: [1, 1] } as const;
const recorded = async (engine, project, select, more = {}) =>
  timelinesOf(await ask(engine, project, { kind: 'trace', select, ...more }));

async function valuesOf(engine, project, select, name: string, line: number, visit: number) {
  const timeline = (await recorded(engine, project, select)).at(-1);
  const { variable, offset, count, type } = wholeOf(
    timeline.map,
    timeline.map.variables.findIndex((each) => each.name === name),
  );
  const site = timeline.steps.sites[new Navigator(timeline).visitsOf({ file, line })[0]];
  const picture = new Picture(
    await ask(engine, project, {
      kind: 'survey',
      select,
      survey: { kind: 'value', site, variable, offset, count },
      visit,
    }),
    type,
  );
  return Array.from({ length: picture.count }, (_, index) => picture.cellAt(index)?.value);
}

describe.each(ENGINES)('on the %s engine', (engine) => {
  it('surveys a variable on one visit of a line, or on the last', async () => {
    expect((await valuesOf(engine, LOOP, thread(2), 'sum', 5, 2)).slice(0, 4)).toEqual([
      undefined,
      undefined,
      [3, -1],
      [3, -1],
    ]);
    expect(await valuesOf(engine, LOOP, thread(2), 'i', 5, 0)).toEqual([undefined, 0, 1, 2, 3, 4, 5, 6]);
  });

  it('surveys the nearest of the fragments of a pixel', async () => {
    expect(new Set(await valuesOf(engine, LAYERS, pixel, 'shade', 11, 1))).toEqual(new Set([0.5]));
  });

  it('counts the steps that a trace would take, by thread and by line', async () => {
    const picture = new Picture(
      await ask(engine, LOOP, { kind: 'survey', select: thread(0), survey: { kind: 'steps' } }),
    );
    for (const id of [0, 6])
      expect(picture.cellAt(id).value).toBe((await recorded(engine, LOOP, thread(id)))[0].length);
    expect(picture.lines.find(({ line }) => line === 5).steps).toBe(28);
  });

  it('tells what became of each fragment', async () => {
    const { events } = await ask(engine, LAYERS, { kind: 'pixelHistory', texture: 'color', pixel: [1, 1] });
    expect(events.map(({ kind }) => kind)).toEqual(['clear', 'draw']);
    expect(events[1].fragments.map(({ fate, color, depth }) => [fate, color?.[0], depth])).toEqual([
      ['passed', '0.25', 0.5],
      ['passed', '0.5', 0.25],
      ['discarded', undefined, 0.125],
      ['failedDepth', '1', 0.75],
    ]);
    expect(Number(events[1].after[0])).toBeCloseTo(0.5, 2);
  });

  it('finds the very iteration in which a check fails', async () => {
    const [checked] = await recorded(engine, LOOP, thread(6), { hazards: true });
    const [plain] = await recorded(engine, LOOP, thread(6));
    expect(shownAt(plain, stepOfFinding(checked, { file, line: 5 }), 'i')).toBe('3');
  });

  it('finds the step of a NaN, which is checked for only afterwards', async () => {
    const project = projectOf({
      [file]: `RWStructuredBuffer<float> Out; [numthreads(1, 1, 1)] void main() { for (uint i = 0; i < 4; i++) {
        float root = sqrt(1.0 - i);
        Out[i] = root; } }`,
    });
    const [checked] = await recorded(engine, project, thread(0), { hazards: true });
    const step = stepOfFinding(checked, { file, line: 2 });
    expect([checked.siteAt(step).range.line, shownAt(checked, step, 'i')]).toEqual([2, '2']);
  });

  it('reads the constants as they were bound', async () => {
    const project = projectOf(
      {
        [file]:
          'cbuffer Clock { uint frame; float2 resolution; }; float4 main() : SV_Target { return resolution.x + frame; }',
      },
      { size: [8, 4] },
    );
    const { buffers } = await ask(engine, project, { kind: 'constants', select: pixel });
    expect(buffers.map(({ name }) => name)).toEqual(['Clock']);
    expect(wordsOfBytes(fromBase64(buffers[0].base64))[1]).toBe(0x41000000);
  });
});

it('finds no difference between the engines, and the first between two threads', async () => {
  const project = projectOf({
    [file]: `RWStructuredBuffer<float> Out;
[numthreads(4, 1, 1)] void main() {
  float near = 1 + WaveGetLaneIndex() * 0.0001;
  if (near > 1) Out[0] = near;
  Out[1] = 1;
}`,
  });
  const [[cpu], [gpu], [next]] = [
    await recorded('cpu', project, thread(0)),
    await recorded('webgpu', project, thread(0)),
    await recorded('cpu', project, thread(1)),
  ];
  expect(firstDifference(gpu, cpu)).toBeUndefined();
  expect(firstDifference(cpu, next)).toEqual({ step: 1, kind: 'value' });
  expect(firstDifference(cpu, next, 0.001)).toEqual({ step: 2, kind: 'path' });
});
