/** The values that records refer to by number: globals, constants, parameters and results. */
import { FLOAT_PREDICATES } from '../lower/floats.ts';
import { CASTS, INTEGER_BINARY } from '../syntax/opcodes.ts';
import { braced, INT32, isAggregate, type LlvmType, laneType, memberType, pointeeType } from '../syntax/types.ts';
import { type BitRecord, damaged, type Field, signedField } from './bitstream.ts';
import { floatText, quoted } from './spelling.ts';
import type { TypeTable } from './type-table.ts';

export interface TableValue {
  readonly type: LlvmType;
  /** A constant has a function instead, since it may refer to later values, and to globals that have no names yet. */
  text: string | (() => string);
  readonly integer?: number;
}

export const ConstantCode = {
  setType: 1,
  null: 2,
  undef: 3,
  integer: 4,
  float: 6,
  aggregate: 7,
  string: 8,
  terminatedString: 9,
  binary: 10,
  cast: 11,
  elementPointer: 12,
  select: 13,
  extractElement: 14,
  compare: 17,
  inboundsElementPointer: 20,
  data: 22,
} as const;

const FLOAT_FORMS: Readonly<Record<string, string>> = {
  add: 'fadd',
  sub: 'fsub',
  mul: 'fmul',
  sdiv: 'fdiv',
  srem: 'frem',
};
const INTEGER_PREDICATES = ['eq', 'ne', 'ugt', 'uge', 'ult', 'ule', 'sgt', 'sge', 'slt', 'sle'];
const FIRST_INTEGER_PREDICATE = 32;
const DEEPEST_CONSTANT = 64;

export function binaryOpcode(code: number, type: LlvmType): string {
  const opcode = INTEGER_BINARY[code];
  return (
    (laneType(type).kind === 'float' ? FLOAT_FORMS[opcode] : opcode) ?? damaged(`there is no binary operation ${code}`)
  );
}

export function castOpcode(code: number): string {
  return CASTS[code] ?? damaged(`there is no cast ${code}`);
}

export function comparison(code: number): { opcode: string; predicate: string } {
  const isFloat = code < FIRST_INTEGER_PREDICATE;
  const predicate = isFloat ? FLOAT_PREDICATES[code] : INTEGER_PREDICATES[code - FIRST_INTEGER_PREDICATE];
  return { opcode: isFloat ? 'fcmp' : 'icmp', predicate: predicate ?? damaged(`there is no predicate ${code}`) };
}

function scalarText(type: LlvmType, bits: bigint): string {
  if (type.kind === 'float') return floatText(type, bits);
  if (type.kind !== 'integer' || !(type.bits >= 1 && type.bits <= 64)) damaged(`a number has the type ${type.text}`);
  return type.bits === 1 ? String(bits !== 0n) : String(BigInt.asIntN(type.bits, bits));
}

function aggregateText(type: LlvmType, parts: readonly string[]): string {
  if (type.kind === 'struct') return braced(parts, type.packed);
  return type.kind === 'vector' ? `<${parts.join(', ')}>` : `[${parts.join(', ')}]`;
}

export class ValueTable {
  readonly all: TableValue[] = [];
  private depth = 0;

  constructor(
    readonly types: TypeTable,
    readonly spend: (text: string) => string,
  ) {}

  at(id: Field | undefined): TableValue {
    return this.all[Number(id)] ?? damaged(`value ${id} is not defined`);
  }

  text(id: Field): string {
    const value = this.at(id);
    if (typeof value.text !== 'string') {
      if (++this.depth > DEEPEST_CONSTANT) damaged('a constant contains itself');
      value.text = value.text();
      this.depth--;
    }
    return this.spend(value.text);
  }

  typed(id: Field): string {
    return `${this.spend(this.at(id).type.text)} ${this.text(id)}`;
  }

  addConstants(records: readonly BitRecord[]): void {
    let current: LlvmType = INT32;
    for (const record of records) {
      const { code, fields } = record;
      const type = current;
      if (code === ConstantCode.setType) current = this.types.at(fields[0]);
      else {
        const integer =
          code === ConstantCode.integer
            ? Number(signedField(fields[0] ?? 0))
            : code === ConstantCode.null
              ? 0
              : undefined;
        this.all.push({ type, integer, text: () => this.constantText(type, record) });
      }
    }
  }

  private constantText(type: LlvmType, { code, fields }: BitRecord): string {
    const list = (...ids: Field[]) => ids.map((id) => this.typed(id)).join(', ');
    switch (code) {
      case ConstantCode.null:
        return isAggregate(type) ? 'zeroinitializer' : type.kind === 'pointer' ? 'null' : scalarText(type, 0n);
      case ConstantCode.undef:
        return 'undef';
      case ConstantCode.integer:
        return scalarText(type, signedField(fields[0] ?? 0));
      case ConstantCode.float:
        return scalarText(type, BigInt(fields[0] ?? 0));
      case ConstantCode.aggregate:
        return aggregateText(
          type,
          fields.map((id) => this.typed(id)),
        );
      case ConstantCode.string:
      case ConstantCode.terminatedString:
        return `c${quoted(code === ConstantCode.string ? fields : [...fields, 0])}`;
      case ConstantCode.data: {
        const element = memberType(type, 0);
        return aggregateText(
          type,
          fields.map((bits) => `${element.text} ${scalarText(element, BigInt(bits))}`),
        );
      }
      case ConstantCode.binary:
        return `${binaryOpcode(Number(fields[0]), type)} (${list(fields[1], fields[2])})`;
      case ConstantCode.cast:
        return `${castOpcode(Number(fields[0]))} (${list(fields[2])} to ${type.text})`;
      case ConstantCode.select:
        return `select (${list(fields[0], fields[1], fields[2])})`;
      case ConstantCode.extractElement:
        return `extractelement (${list(fields[1], fields[fields.length - 1])})`;
      case ConstantCode.compare: {
        const { opcode, predicate } = comparison(Number(fields[3]));
        return `${opcode} ${predicate} (${list(fields[1], fields[2])})`;
      }
      case ConstantCode.elementPointer:
      case ConstantCode.inboundsElementPointer: {
        // Pairs of a type and a value, after the pointee's type if that is given.
        const operands = fields.filter((_, at) => (fields.length - at) % 2 === 1 && at > 0);
        const flag = code === ConstantCode.elementPointer ? '' : ' inbounds';
        return `getelementptr${flag} (${pointeeType(this.at(operands[0]).type).text}, ${operands.map((id) => this.typed(id)).join(', ')})`;
      }
      default:
        return damaged(`DXIL has no constant with code ${code}`);
    }
  }
}
