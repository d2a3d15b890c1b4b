import { withFrame } from '../../core/api/frames.ts';
import { traceJson } from '../../core/api/trace-json.ts';
import { timelinesOf } from '../../core/debug/timeline.ts';
import type { Project } from '../../core/project/schema.ts';
import { historyOf, playerOn, projectOf } from '../support/projects.ts';
import { type Dialect, THREADS, WGSL } from './dialects.ts';
import { randomModule } from './programs.ts';
import { runUntouched } from './untouched.ts';

/** Shares the fixed cost of a compile; in larger modules the driver's time grows faster than their size. */
export const PROGRAMS_PER_MODULE = 2;

function firstDifference(what: string, expected: readonly unknown[], found: readonly unknown[]): string[] {
  const [wanted, got] = [expected, found].map((list) => list.map((item) => JSON.stringify(item)));
  const at = (wanted.length > got.length ? wanted : got).findIndex((_, index) => wanted[index] !== got[index]);
  return at < 0 ? [] : [`${what} ${at} is ${got[at]}, and ${wanted[at]} on the CPU engine`];
}

async function outcomeOn(engine: 'cpu' | 'webgpu', project: Project, tracedThread?: number) {
  const player = await playerOn(engine, project);
  return withFrame(player, {}, {}, async ({ resources, replay }) => {
    const results = [...new Uint32Array((await resources.read('results')).slice().buffer)];
    const recording =
      tracedThread === undefined ? undefined : await replay.trace({ stage: 'compute', thread: [tracedThread, 0, 0] });
    const [trace = { steps: [] }] = traceJson(recording ? timelinesOf(recording) : [], false).invocations;
    return { results, trace };
  });
}

/** How WebGPU and untouched WGSL differ from the CPU engine on these programs, and with `traced` each step of a thread. */
export async function differences(dialect: Dialect, seeds: readonly number[], traced: boolean): Promise<string[]> {
  const module = randomModule(dialect, seeds);
  const words = seeds.length * THREADS;
  const files = [{ name: `random.${dialect.name}`, text: module.text, flags: dialect.flags }];
  const resources = [
    { kind: 'buffer', name: 'inputs', contents: { type: 'u32', values: module.inputs } },
    { kind: 'buffer', name: 'results', size: words * 4 },
  ];
  const project = projectOf({}, { files, resources });
  const thread = traced ? seeds[0] % THREADS : undefined;
  const [cpu, gpu] = [await outcomeOn('cpu', project, thread), await outcomeOn('webgpu', project, thread)];
  const lastHash = thread === undefined ? [] : [cpu.results[words - THREADS + thread]];
  return [
    ...firstDifference('WebGPU: result', cpu.results, gpu.results),
    ...firstDifference('traced WebGPU: step', cpu.trace.steps, gpu.trace.steps),
    ...firstDifference('traced WebGPU: last hash', lastHash, historyOf(gpu.trace, 'hash').slice(-1)),
    ...(dialect === WGSL ? firstDifference('untouched: result', cpu.results, await runUntouched(module, words)) : []),
  ];
}
