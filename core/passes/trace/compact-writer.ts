import { type Builder, buildFunction } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/module.ts';
import { storeWords, toWords, wordCount } from '../../ir/recipes/words.ts';
import { BOOL, U32 } from '../../ir/types.ts';
import { COMPACT, MOST_TRACE_BYTES } from './layout.ts';
import { privateVariable, RECORDS, type RecordWriter, reserve } from './record-writer.ts';
import type { Run } from './trace-map.ts';

export function compactWriter(): RecordWriter {
  const runs: Run[] = [];
  const tracing = privateVariable('tracing', BOOL);
  const invocation = privateVariable('traceInvocation', U32);

  /** Writes a record's header, and gives the byte offset of its words. */
  const openRecord = buildFunction('openTraceRecord', { run: U32, words: U32 }, U32, (b, run, words) => {
    const used = reserve(b, u32(0), b.op('add', words, 1));
    // An endless loop would otherwise take the counter round to zero, and overwrite the start of the trace.
    b.store(tracing, b.op('lt', used, MOST_TRACE_BYTES / 4));
    const offset = b.op('mul', b.op('add', used, COMPACT.headerWords), 4);
    b.bufferStore(b.resource(RECORDS), offset, b.op('or', b.load(invocation), run));
    return b.op('add', offset, 4);
  });

  const record = (b: Builder, run: number, words: readonly Value[]): void =>
    storeWords(b, b.resource(RECORDS), b.call(openRecord, u32(run), u32(words.length)), words);

  return {
    runs,
    begin(b, selected, identity) {
      b.if(selected, () => {
        const number = reserve(b, u32(4), u32(1));
        b.store(invocation, b.op('mul', number, 2 ** COMPACT.runBits));
        b.if(b.op('lt', number, COMPACT.mostInvocations), () => record(b, 0, b.parts(identity)));
      });
    },
    write(b, sites) {
      const values = sites.flatMap(({ writes, indices }) => [
        ...writes.flatMap(({ index, value }) => [index ?? [], value ?? []].flat()),
        ...indices,
      ]);
      const starts = new Map<Value, number>();
      let length = 0;
      const places = values.flatMap((value) => {
        const start = starts.get(value) ?? length;
        if (!starts.has(value)) length += wordCount(value.type);
        starts.set(value, start);
        return Array.from({ length: wordCount(value.type) }, (_, word) => start + word);
      });
      const run = runs.push({ sites: sites.map(({ number }) => number), wordCount: length, places });
      b.if(b.load(tracing), () => {
        const words = [...starts.keys()].flatMap((value) => toWords(b, value));
        record(b, run, words);
      });
    },
  };
}
