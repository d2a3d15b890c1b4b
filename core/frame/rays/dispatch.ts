import {
  LAUNCH,
  NULL_IDENTIFIER,
  RAY_WORKGROUP_SIZE,
  SHADER_TABLE,
  TABLE_HEADER_BYTES,
  TABLES,
  UNKNOWN_IDENTIFIER,
} from '../../passes/rays/layout.ts';
import { bytesOfWords } from '../../project/bytes.ts';
import { projectError } from '../../project/files.ts';
import type { RayTracing } from '../../project/pipeline-schema.ts';
import type { CommandOf } from '../commands.ts';
import type { EventRun } from '../execute/event-run.ts';
import { constantsView } from '../execute/views.ts';

/** A record with an empty name is null: it runs nothing, and is no fault. */
function tableWords(table: RayTracing['table'], exports: readonly string[]): number[] {
  const words = new Array<number>((TABLES.length * TABLE_HEADER_BYTES) / 4).fill(0);
  for (const [at, name] of TABLES.entries()) {
    const records = [table[name]].flat();
    const dataWords = records.reduce((most, { localData = [] }) => Math.max(most, localData.length), 0);
    const [count, stride] = records.at(0)?.servesAll ? [0xffff_ffff, 0] : [records.length, (1 + dataWords) * 4];
    words.splice((at * TABLE_HEADER_BYTES) / 4, 3, words.length * 4, count, stride);
    for (const { shader, localData = [] } of records) {
      words.push(shader ? exports.lastIndexOf(shader) + 1 || UNKNOWN_IDENTIFIER : NULL_IDENTIFIER);
      for (let word = 0; word < dataWords; word++) words.push(localData[word] ?? 0);
    }
  }
  return words;
}

export async function executeRays(run: EventRun, command: CommandOf<'dispatchRays'>): Promise<void> {
  const { plan } = run.info;
  if (plan.kind !== 'rays') throw projectError(`the pipeline '${command.pipeline}' is not a ray-tracing one`);
  const table = bytesOfWords(tableWords(command.table, plan.exports));
  run.engine.write(run.bindScratch(SHADER_TABLE, table.length), table);
  const size = run.narrowedGroups ?? command.size;
  run.bind(LAUNCH, constantsView(size));
  const [x, y, z] = size.map((rays, axis) => Math.ceil(rays / RAY_WORKGROUP_SIZE[axis]));
  await run.dispatch('ray', [x, y, z]);
}
