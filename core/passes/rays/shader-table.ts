/** Code that finds a record in the shader table, and what its identifier stands for. */
import type { Builder } from '../../ir/builder.ts';
import { bool, u32 } from '../../ir/constants.ts';
import type { Resource, Value } from '../../ir/module.ts';
import { toolBuffer } from '../../ir/recipes/buffers.ts';
import { U32, vectorOf } from '../../ir/types.ts';
import type { RayCode } from './codes.ts';
import {
  D3D_IDENTIFIER_BYTES,
  NULL_IDENTIFIER,
  SHADER_TABLE,
  TABLE_HEADER_BYTES,
  TABLES,
  type TableName,
  UNKNOWN_IDENTIFIER,
} from './layout.ts';
import { type RequestChecks, rayFinding } from './ray-checks.ts';

export const TABLE_BUFFER: Resource = toolBuffer(SHADER_TABLE, 'read');

/** As messages name them. */
export type ExportType = 'raygen' | 'miss' | 'hitgroup' | 'callable' | 'closesthit' | 'anyhit' | 'intersection';

const TABLE_TRAITS: Readonly<Record<TableName, { holds: ExportType; label: string; outside: RayCode }>> = {
  rayGeneration: { holds: 'raygen', label: 'ray generation', outside: 'UNKNOWN_ENTRY_FUNCTION' },
  miss: { holds: 'miss', label: 'miss', outside: 'MISS_SBT_OUT_OF_BOUNDS' },
  hitGroups: { holds: 'hitgroup', label: 'hit group', outside: 'HIT_SBT_OUT_OF_BOUNDS' },
  callable: { holds: 'callable', label: 'callable', outside: 'CALLABLE_SBT_OUT_OF_BOUNDS' },
};

export interface Lookup {
  readonly table: TableName;
  readonly index: Value;
  /** Receives the record's byte offset. */
  readonly record: Value;
  /** The type of each export, in order. */
  readonly types: readonly ExportType[];
  readonly checks: RequestChecks;
  /** If this is false, a fault passes in silence, because a later lookup will report it. */
  readonly reports?: Value;
  readonly details?: Readonly<Record<string, Value>>;
}

/** Gives the record's identifier; null if it is out of bounds, unknown or of the wrong type, so that nothing runs. */
export function emitLookup(
  b: Builder,
  { table, index, record, types, checks, reports = bool(true), details }: Lookup,
): Value {
  const { holds, label, outside } = TABLE_TRAITS[table];
  const buffer = b.resource(TABLE_BUFFER);
  const [first, count, stride] = b.parts(
    b.bufferLoad(vectorOf(U32, 3), buffer, TABLES.indexOf(table) * TABLE_HEADER_BYTES),
  );
  const offset = b.op('add', first, b.op('mul', index, stride));
  b.store(record, offset);
  const isOutside = b.op('ge', index, count);
  const identifier = b.select(isOutside, u32(UNKNOWN_IDENTIFIER), b.bufferLoad(U32, buffer, offset));
  const isOf = (type: ExportType): Value =>
    types.reduce<Value>(
      (any, each, at) => (each === type ? b.op('or', any, b.op('eq', identifier, at + 1)) : any),
      bool(false),
    );
  const found = b.select(isOf(holds), identifier, u32(NULL_IDENTIFIER));
  if (!checks.enabled) return found;

  b.if(b.op('and', reports, b.op('ne', found, identifier)), () => {
    const alignment = D3D_IDENTIFIER_BYTES;
    const d3dStride = b.op('and', b.op('add', stride, D3D_IDENTIFIER_BYTES - 4 + alignment - 1), -alignment);
    const place = {
      sbtIndex: index,
      sbtByteOffset: b.op('mul', index, d3dStride),
      sbtByteSize: b.op('mul', count, d3dStride),
      ...details,
    };
    const subject = `Record {sbtIndex} of the ${label} table`;
    const misplaced = [...new Set(types)]
      .filter((type) => type !== holds)
      .map((type) => {
        const text = `${subject} holds a ${type} shader, where a ${holds} shader is expected.`;
        return [isOf(type), rayFinding('UNEXPECTED_SHADER_TYPE', text, { type, expected: holds })] as const;
      });
    checks.raise(b, rayFinding('UNKNOWN_ENTRY_FUNCTION', `${subject} names no shader of this pipeline.`), place, [
      ...misplaced,
      [isOutside, rayFinding(outside, `${subject} is past its end: the table has {sbtByteSize} bytes.`)],
    ]);
  });
  return found;
}
