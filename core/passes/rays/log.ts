/** Makes shaders write the ray log that `log-layout.ts` describes. */
import { type Builder, pointeeOf } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Instruction } from '../../ir/instructions.ts';
import type { Shader, Stage, Value } from '../../ir/module.ts';
import { toolBuffer } from '../../ir/recipes/buffers.ts';
import { storeWords, toWords } from '../../ir/recipes/words.ts';
import { prepend, rewriteShader } from '../../ir/rewrite.ts';
import { U32, vectorOf } from '../../ir/types.ts';
import { emitIdentity } from '../trace/identity.ts';
import { selectedStageOf } from '../trace/selection.ts';
import {
  LOG_WORDS,
  OUTCOME_VALUES,
  RAY_LOG,
  RAY_LOG_SETTINGS,
  type RayLogEvent,
  type RayLogMap,
} from './log-layout.ts';
import { emitQueryValue } from './queries.ts';

const LOG = toolBuffer(RAY_LOG, 'write');
const SETTINGS = toolBuffer(RAY_LOG_SETTINGS, 'constant');

const addAtomically = (b: Builder, word: Value, amount: Value): Value =>
  b.emit('bufferAtomic', U32, [b.resource(LOG), b.op('mul', word, 4), amount], { operation: 'add' });

export class RayLog {
  readonly map: RayLogMap[number][] = [];

  constructor(private readonly stage: Stage) {}

  private record(b: Builder, event: RayLogEvent, values: () => readonly Value[]): void {
    const selected = b.bufferLoad(vectorOf(U32, 3), b.resource(SETTINGS), 0);
    b.if(b.op('all', b.op('eq', emitIdentity(b, this.stage), selected)), () => {
      const words = values().flatMap((value) => toWords(b, value));
      words.unshift(u32(this.map.push({ ...event, wordCount: words.length }) - 1));
      const start = b.op('add', addAtomically(b, u32(0), u32(words.length)), 1);
      b.if(b.op('le', start, LOG_WORDS - words.length), () =>
        storeWords(b, b.resource(LOG), b.op('mul', start, 4), words),
      );
    });
  }

  /** Notes the query's committed hit, and charges the invocation for the steps taken since it had taken `earlier`. */
  outcome(b: Builder, of: 'query' | 'trace', query: Value, earlier: Value = u32(0)): void {
    const [x, y] = b.parts(emitIdentity(b, this.stage));
    const [width, height] = [12, 16].map((offset) => b.bufferLoad(U32, b.resource(SETTINGS), offset));
    b.if(b.op('and', b.op('lt', x, width), b.op('lt', y, height)), () => {
      const cell = b.op('add', b.op('add', b.op('mul', y, width), x), LOG_WORDS);
      addAtomically(b, cell, b.op('sub', emitQueryValue(b, query, 'steps', true), earlier));
    });
    this.record(b, { kind: 'outcome', of }, () => OUTCOME_VALUES.map((name) => emitQueryValue(b, query, name, true)));
  }

  private surround(b: Builder, instruction: Instruction): Value | undefined {
    const { op, operands, origin } = instruction;
    const range = origin?.range;
    if (op === 'rayQueryTrace') this.record(b, { kind: 'query', range }, () => operands.slice(2));
    else if (op === 'rayQueryProceed' || op === 'rayQueryCommit') {
      const earlier = emitQueryValue(b, operands[0], 'steps', true);
      b.append(instruction);
      this.outcome(b, 'query', operands[0], earlier);
      return instruction;
    } else if (op === 'traceRay') {
      const payload = operands[operands.length - 1];
      const given = [...operands.slice(1, 3), ...operands.slice(6, -1), ...operands.slice(3, 6)];
      this.record(b, { kind: 'trace', range, payload: pointeeOf(payload) }, () => [...given, b.load(payload)]);
      b.append(instruction);
      this.record(b, { kind: 'return' }, () => [b.load(payload)]);
      return instruction;
    }
    return undefined;
  }

  watch(shader: Shader): void {
    rewriteShader(shader, (instruction, b) => this.surround(b, instruction));
    if (selectedStageOf(shader.stage) !== 'ray') return;
    prepend(shader.entry.body, (b) => this.record(b, { kind: 'shader', name: shader.name }, () => []));
  }
}
