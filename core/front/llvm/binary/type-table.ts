import {
  braced,
  DOUBLE,
  FLOAT,
  functionType,
  HALF,
  integerType,
  type LlvmType,
  METADATA_TYPE,
  otherType,
  pointerType,
  type StructType,
  sequenceType,
  structType,
  VOID_TYPE,
} from '../syntax/types.ts';
import { type BitRecord, damaged, type Field } from './bitstream.ts';
import { identifier } from './spelling.ts';

export const TypeCode = {
  count: 1,
  void: 2,
  float: 3,
  double: 4,
  label: 5,
  opaque: 6,
  integer: 7,
  pointer: 8,
  half: 10,
  array: 11,
  vector: 12,
  metadata: 16,
  struct: 18,
  name: 19,
  namedStruct: 20,
  function: 21,
} as const;

type Maker = (fields: readonly number[], typeOf: (id: number) => LlvmType) => LlvmType;

const MAKERS: Readonly<Record<number, Maker>> = {
  [TypeCode.void]: () => VOID_TYPE,
  [TypeCode.half]: () => HALF,
  [TypeCode.float]: () => FLOAT,
  [TypeCode.double]: () => DOUBLE,
  [TypeCode.label]: () => otherType('label'),
  [TypeCode.metadata]: () => METADATA_TYPE,
  [TypeCode.integer]: ([bits]) => integerType(bits),
  [TypeCode.pointer]: ([pointee, space], typeOf) => pointerType(typeOf(pointee), space),
  [TypeCode.array]: ([length, element], typeOf) => sequenceType('array', length, typeOf(element)),
  [TypeCode.vector]: ([length, element], typeOf) => sequenceType('vector', length, typeOf(element)),
  [TypeCode.struct]: ([packed, ...fields], typeOf) => structType(fields.map(typeOf), packed === 1),
  [TypeCode.function]: ([variadic, result, ...parameters], typeOf) =>
    functionType(typeOf(result), parameters.map(typeOf), variadic === 1),
};

export class TypeTable {
  /** A line of the listing for each named struct. */
  readonly definitions: string[] = [];
  private readonly types: (LlvmType | undefined)[] = [];

  /** `spend` is told of all text that is made. */
  constructor(
    records: readonly BitRecord[],
    private readonly spend: (text: string) => string,
  ) {
    // Only a named struct can be referred to before its record, so those are made first.
    const entries: BitRecord[] = [];
    let name: string | undefined;
    for (const record of records) {
      if (record.code === TypeCode.name) name = identifier(record.fields);
      else if (record.code !== TypeCode.count) {
        const isNamed = record.code === TypeCode.namedStruct || record.code === TypeCode.opaque;
        this.types.push(
          isNamed ? { kind: 'struct', text: `%${name ?? entries.length}`, fields: [], packed: false } : undefined,
        );
        entries.push(record);
        name = undefined;
      }
    }
    for (const [id, { code, fields }] of entries.entries()) {
      const named = this.types[id] as StructType | undefined;
      if (named) this.define(named, code, fields);
      else
        this.types[id] = (MAKERS[code] ?? damaged(`there is no type with code ${code}`))(fields.map(Number), (each) =>
          this.at(each),
        );
    }
  }

  at(id: Field | undefined): LlvmType {
    const type = this.types[Number(id)] ?? damaged(`type ${id} is not defined`);
    this.spend(type.text);
    return type;
  }

  private define(struct: StructType, code: number, [packed, ...fields]: readonly Field[]): void {
    Object.assign(struct, { packed: packed === 1, fields: fields.map((id) => this.at(id)) });
    const body =
      code === TypeCode.opaque
        ? 'opaque'
        : braced(
            struct.fields.map(({ text }) => text),
            struct.packed,
          );
    this.definitions.push(`${struct.text} = type ${body}`);
  }
}
