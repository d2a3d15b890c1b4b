import { scalarFromBits, scalarToBits } from '../ir/scalars.ts';
import { F16, F32, type ScalarName } from '../ir/types.ts';
import { PIX, PIX_INDEX_MASK, readPixHeader } from '../passes/trace/layout.ts';
import type { Site, TraceMap } from '../passes/trace/trace-map.ts';
import { StepCollector, type Steps } from './steps.ts';

export interface PixRecord extends ReturnType<typeof readPixHeader> {
  /** In bytes. */
  readonly offset: number;
  readonly invocation: number;
  /** What follows the invocation: instruction, value, ordinal. */
  readonly body: Uint32Array;
}

/** Stops at the first record that is not whole. */
export function* pixRecords(buffer: Uint32Array): Generator<PixRecord> {
  const end = Math.min(buffer.length, buffer[0] / 4);
  for (let at = PIX.firstRecord / 4; at < end; ) {
    const { words, flags, type, payload } = readPixHeader(buffer[at]);
    if (at + words > end) return;
    const body = buffer.subarray(at + 2, at + words);
    yield { words, flags, type, payload, offset: at * 4, invocation: buffer[at + 1], body };
    at += words;
  }
}

/** What one of a site's records stands for. */
interface Piece {
  /** Present if the ordinal gives the write's index, which is that much less. */
  readonly indexOffset?: number;
  readonly scalar?: ScalarName;
}

function piecesOf({ writes }: Site): Piece[] {
  const pieces = writes.flatMap((write): Piece[] => {
    const indexOffset = write.indexed ? write.offset : undefined;
    if (!('scalars' in write) || write.constant) return write.indexed ? [{ indexOffset }] : [];
    return write.scalars.map((scalar, at) => ({ scalar, indexOffset: at ? undefined : indexOffset }));
  });
  return pieces.length ? pieces : [{}];
}

const halfOfFloat = (word: number): number => Number(scalarToBits(F16, scalarFromBits(F32, BigInt(word))));

export function decodePix(map: TraceMap, buffer: Uint32Array): Steps[] {
  const sites = new Map(map.sites.map((site, number) => [site.instruction, { number, pieces: piecesOf(site) }]));
  const invocations = new Map<number, { steps: StepCollector; piece: number }>();
  for (const { type, invocation, offset, body } of pixRecords(buffer)) {
    if (type === PIX.types.start) {
      invocations.set(invocation, { steps: new StepCollector(map), piece: 0 });
      continue;
    }
    const [reader, site] = [invocations.get(invocation), sites.get(body[0])];
    if (!reader || !site) break;
    const { words } = reader.steps;
    const { indexOffset, scalar } = site.pieces[reader.piece++] ?? {};
    if (indexOffset !== undefined) words.push((body[body.length - 1] - indexOffset) & PIX_INDEX_MASK);
    if (scalar) for (const word of body.subarray(1, -1)) words.push(scalar === 'f16' ? halfOfFloat(word) : word);
    if (reader.piece < site.pieces.length) continue;
    reader.piece = 0;
    reader.steps.add(site.number, offset / 4);
  }
  return [...invocations.values()].map(({ steps }) => steps.finish());
}
