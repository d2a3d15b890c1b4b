/**
 * Runs the random programs of a range of seeds, in HLSL and in WGSL, on the CPU engine, WebGPU and traced WebGPU.
 * Usage: npx tsx bench/random-programs.ts [--first N] [--count N] [--language hlsl|wgsl] [--pack N] [--untraced] [--print]
 * A software driver takes several times as long to compile a traced shader, which --untraced saves.
 */
import { parseArgs } from 'node:util';
import { times } from '../test/random/choices.ts';
import { differences, PROGRAMS_PER_MODULE } from '../test/random/compare.ts';
import { DIALECTS } from '../test/random/dialects.ts';
import { randomModule } from '../test/random/programs.ts';

const { values } = parseArgs({
  options: {
    first: { type: 'string', default: '0' },
    count: { type: 'string', default: '5000' },
    language: { type: 'string' },
    pack: { type: 'string', default: String(PROGRAMS_PER_MODULE) },
    untraced: { type: 'boolean' },
    print: { type: 'boolean' },
  },
});
const [first, count, pack] = [values.first, values.count, values.pack].map(Number);
const dialects = DIALECTS.filter(({ name }) => name === (values.language ?? name));
if (!Number.isInteger(first + count + pack) || first < 0 || count < 1 || pack < 1 || !dialects.length) {
  throw new Error('--first, --count and --pack take whole numbers, and --language takes hlsl or wgsl.');
}

let [programs, failedModules] = [0, 0];
for (let start = first; start < first + count; start += pack) {
  const seeds = times(Math.min(pack, first + count - start), (at) => start + at);
  for (const dialect of dialects) {
    if (values.print) console.log(randomModule(dialect, seeds).text);
    const found = await differences(dialect, seeds, !values.untraced).catch((error: Error) => [error.message]);
    programs += seeds.length;
    if (found.length) failedModules++;
    const verdict = found.length ? `FAILED\n  ${found.join('\n  ')}` : 'agree';
    console.log(`${programs} run; ${dialect.name} seeds ${start} to ${seeds.at(-1)} ${verdict}`);
  }
}
console.log(`${programs} programs run; ${failedModules} modules failed.`);
// An open WebGPU device keeps the process alive.
process.exit(failedModules ? 1 : 0);
