/** Code that finds a record in the shader table, and what its identifier stands for. */
import type { Builder } from '../../ir/builder.ts';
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
  /** Absent where a fault is to pass in silence, because a later lookup will report it. */
  readonly checks?: RequestChecks;
  readonly details?: Readonly<Record<string, Value>>;
}

/** Gives the record's identifier; null if it is out of bounds, unknown or of the wrong type, so that nothing runs. */
export function emitLookup(b: Builder, { table, index, record, types, checks, details }: Lookup): Value {
  const { holds, label, outside } = TABLE_TRAITS[table];
  const buffer = b.resource(TABLE_BUFFER);
  const [first, count, stride] = b.parts(
    b.bufferLoad(vectorOf(U32, 3), buffer, TABLES.indexOf(table) * TABLE_HEADER_BYTES),
  );
  const found = b.variable('identifier', U32);

  const place = (): Record<string, Value> => {
    const alignment = D3D_IDENTIFIER_BYTES;
    const d3dStride = b.op('and', b.op('add', stride, D3D_IDENTIFIER_BYTES - 4 + alignment - 1), -alignment);
    return {
      sbtIndex: index,
      sbtByteOffset: b.op('mul', index, d3dStride),
      sbtByteSize: b.op('mul', count, d3dStride),
      ...details,
    };
  };
  const identifiersOf = (type: ExportType): number[] => types.flatMap((each, at) => (each === type ? [at + 1] : []));
  const subject = `Record {sbtIndex} of the ${label} table`;

  const classify = (): void => {
    const offset = b.op('add', first, b.op('mul', index, stride));
    const identifier = b.bufferLoad(U32, buffer, offset);
    b.store(record, offset);
    const cases = [...new Set(types)].map((type) => ({
      values: identifiersOf(type),
      build() {
        if (type === holds) return b.store(found, identifier);
        const text = `${subject} holds a ${type} shader, where a ${holds} shader is expected.`;
        return checks?.raise(b, rayFinding('UNEXPECTED_SHADER_TYPE', text, { type, expected: holds }), place);
      },
    }));
    b.switch(identifier, [{ values: [NULL_IDENTIFIER], build: () => undefined }, ...cases], () =>
      checks?.raise(b, rayFinding('UNKNOWN_ENTRY_FUNCTION', `${subject} names no shader of this pipeline.`), place),
    );
  };
  b.if(b.op('lt', index, count), classify, () =>
    checks?.raise(b, rayFinding(outside, `${subject} is past its end: the table has {sbtByteSize} bytes.`), place),
  );
  return b.load(found);
}
