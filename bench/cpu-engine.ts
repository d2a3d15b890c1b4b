/** The CPU engine against hand-written JavaScript, and against itself on ten times the threads. Usage: npx tsx bench/cpu-engine.ts */
import assert from 'node:assert';
import os from 'node:os';
import { createCpuEngine } from '../core/engines/cpu/index.ts';
import { bufferView } from '../core/engines/cpu/testing.ts';
import { compileWgsl } from '../core/front/wgsl/index.ts';
import { slotOf } from '../core/ir/slots.ts';
import { CPU_KERNELS, type CpuKernel } from './cpu-kernels.ts';

const WARM_UPS = 2;
const ROUNDS = 7;

/** Processor time, which other programs on the machine disturb less than they do the clock. */
async function milliseconds(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function prepare({ wgsl, workgroupSize, byHand }: CpuKernel, threads: number) {
  const file = { name: 'kernel.wgsl', content: wgsl };
  const [shader] = compileWgsl({ file, files: [file], flags: [], entries: [], constants: {} }).module.shaders;
  const engine = createCpuEngine();
  const source = Float32Array.from({ length: threads }, (_, index) => Math.sin(index));
  const result = new Float32Array(threads);
  const views = [source, result].map((contents) => bufferView(engine, contents));
  const bindings = new Map(views.map((view, binding) => [slotOf({ kind: 'group', group: 0, binding }), view]));
  const dispatch = { code: { kind: 'compute', shader }, bindings, groups: [threads / workgroupSize, 1, 1] } as const;
  return {
    onEngine: () => engine.dispatch(dispatch),
    byHand: () => byHand(source, result),
    check: async () => assert.deepStrictEqual(await engine.read(views[1].buffer), new Uint8Array(result.buffer)),
  };
}

function spread(samples: readonly number[]): string {
  const sorted = samples.toSorted((a, b) => a - b).map((sample) => sample.toFixed(1));
  return `${sorted[sorted.length >> 1]} (${sorted[0]} to ${sorted.at(-1)})`;
}

const table: Record<string, unknown> = {};
for (const kernel of CPU_KERNELS) {
  const [usual, large] = [prepare(kernel, kernel.threads), prepare(kernel, 10 * kernel.threads)];
  const rounds: { engine: number; hand: number; tenfold: number }[] = [];
  for (let round = -WARM_UPS; round < ROUNDS; round++) {
    const [engine, hand] = [await milliseconds(usual.onEngine), await milliseconds(usual.byHand)];
    const tenfold = await milliseconds(large.onEngine);
    if (round >= 0) rounds.push({ engine, hand, tenfold });
  }
  await usual.check();
  table[kernel.name] = {
    'engine, ms': spread(rounds.map(({ engine }) => engine)),
    'times by hand': spread(rounds.map(({ engine, hand }) => engine / hand)),
    'ten times the threads': spread(rounds.map(({ engine, tenfold }) => tenfold / engine)),
  };
}
console.log(`${os.cpus()[0]?.model}, Node ${process.version}; median (least to most) of ${ROUNDS} rounds`);
console.table(table);
