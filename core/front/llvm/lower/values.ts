/** Operands, and the operations that touch neither memory nor control flow. On constants, these give constants. */
import type { Builder } from '../../../ir/builder.ts';
import { constant, constantNumber, isZero, u32, zero } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import { addOffsets } from '../../../ir/recipes/buffers.ts';
import { scalarFromBits, scalarToBits } from '../../../ir/scalars.ts';
import { arrayOf, U32, unsignedOf } from '../../../ir/types.ts';
import { times } from '../collections.ts';
import { refuse } from '../refusal.ts';
import { indexOf, type Local, type Operand, type Operation } from '../syntax/ast.ts';
import type { DataLayout } from '../syntax/data-layout.ts';
import { INTEGER_BINARY, type IntegerOpcode } from '../syntax/opcodes.ts';
import { type LlvmType, laneType, memberCount, memberType, sameType } from '../syntax/types.ts';
import { CONVERSIONS, integersOf, reinterpret } from './conversions.ts';
import { compareFloats, exactFloatOperation, FLOAT_OPERATIONS, flipSign } from './floats.ts';
import { absenceOf, absentLeaf, leafType, leafTypesOf } from './leaves.ts';

export interface Environment {
  readonly layout: DataLayout;
  /** D3D defines what LLVM leaves undefined: division by zero gives all ones. */
  readonly isDxil: boolean;
  addressOf(symbol: string): number;
}

export class Values {
  private readonly locals = new Map<Local, readonly Value[]>();
  readonly layout: DataLayout;

  constructor(
    readonly b: Builder,
    readonly environment: Environment,
  ) {
    this.layout = environment.layout;
  }

  define(local: Local, leaves: readonly Value[]): void {
    this.locals.set(local, leaves);
  }

  isDefined(operand: Operand): boolean {
    return operand.kind !== 'local' || this.locals.has(operand.local);
  }

  leaves(operand: Operand): readonly Value[] {
    const { type } = operand;
    switch (operand.kind) {
      case 'local':
        return this.locals.get(operand.local) ?? refuse(`${operand.local.name} is used before it is defined`);
      case 'global':
        return [u32(this.environment.addressOf(operand.name))];
      case 'integer':
        return [integersOf(this.b, type).constant(operand.value)];
      case 'float':
        return [this.float(type, operand.bits)];
      case 'aggregate':
        leafTypesOf(this.layout, type);
        return operand.parts.flatMap((part) => this.leaves(part));
      case 'expression':
        return this.evaluate(operand.operation);
      case 'metadata':
        return refuse('metadata cannot be used as a value');
      case 'unsupported':
        return refuse(`${operand.what} is not supported`);
      default: {
        const { kind } = operand;
        const types = leafTypesOf(this.layout, type).map(leafType);
        return types.map((leaf) => (kind === 'zero' ? zero(leaf) : absentLeaf(leaf, kind)));
      }
    }
  }

  scalar(operand: Operand | undefined): Value {
    const leaves = this.leaves(operand ?? refuse('an operand is missing'));
    return leaves.length === 1 ? leaves[0] : refuse(`expected a scalar, but found ${operand?.type.text}`);
  }

  /** An array index or byte count of any width, as a u32. */
  index(operand: Operand, leaf = this.scalar(operand)): Value {
    const n = integersOf(this.b, operand.type);
    return this.b.convert(n.bits < 32 ? n.signed(leaf) : leaf, U32);
  }

  /** Applies `lane` to each lane of the operands. A scalar stands for itself in every lane. Poison spreads. */
  lanewise(type: LlvmType, operands: readonly Operand[], lane: (...leaves: Value[]) => Value): Value[] {
    const all = operands.map((operand) => this.leaves(operand));
    const count = leafTypesOf(this.layout, type).length;
    if (all.some(({ length }) => length !== 1 && length !== count)) refuse('the operands differ in length');
    return times(count, (index) => {
      const leaves = all.map((each) => each[index] ?? each[0]);
      const result = lane(...leaves);
      return leaves.some((leaf) => absenceOf(leaf) === 'poison') ? absentLeaf(result.type, 'poison') : result;
    });
  }

  evaluate(operation: Operation): readonly Value[] {
    const evaluate = EVALUATORS.get(operation.opcode) ?? refuse(`${operation.opcode} cannot be used here`);
    return evaluate(this, operation);
  }

  private float(type: LlvmType, bits: bigint): Value {
    const scalar = leafType(type);
    const value = scalarFromBits(scalar, bits);
    if (scalarToBits(scalar, Number.isNaN(value) ? Number.NaN : value) === bits) return constant(scalar, value);
    // A constant cannot hold this NaN's sign and payload, and the builder would fold a plain bitcast into one.
    const holder = unsignedOf(scalar);
    return this.b.bitcast(this.b.load(this.b.variable('nan', holder, constant(holder, bits))), scalar);
  }
}

type Evaluator = (values: Values, operation: Operation) => readonly Value[];

export const isShift = (opcode: string): boolean => opcode === 'shl' || opcode === 'lshr' || opcode === 'ashr';

function integerBinary(opcode: IntegerOpcode): Evaluator {
  const divides = /div|rem/.test(opcode);
  return (values, { type, operands }) => {
    const { b, environment } = values;
    const n = integersOf(b, type);
    return values.lanewise(type, operands, (x, y) => {
      const known = constantNumber(y);
      if (isShift(opcode) && (known ?? 0) >= n.bits && !environment.isDxil) return absentLeaf(n.holder, 'poison');
      const result = n.op(opcode, x, y);
      return divides && environment.isDxil && !known ? b.select(b.op('eq', y, 0), n.constant(-1), result) : result;
    });
  };
}

/** The leaves of the member that `indices` lead to. */
function memberRange({ layout }: Values, whole: LlvmType, indices: readonly number[] = []) {
  let [type, start] = [whole, 0];
  for (const index of indices) {
    if (index >= memberCount(type)) refuse(`${type.text} has no member ${index}`);
    start += layout.leafOffsetOf(type, index);
    type = memberType(type, index);
  }
  return { type, start, count: layout.leafCount(type) };
}

const elementAddress: Evaluator = (values, { type, operands, elementType }) => {
  const { b, layout } = values;
  const indices = operands.slice(1);
  return values.lanewise(type, operands, (base, ...leaves) => {
    let [address, reached] = [base, elementType as LlvmType];
    for (const [position, index] of indices.entries()) {
      const field = position > 0 && reached.kind === 'struct' ? (indexOf(index) ?? -1) : undefined;
      const skipped = field === undefined ? 0 : layout.offsetOf(reached, field);
      if (position > 0) reached = memberType(reached, field ?? 0);
      const steps = field === undefined && b.op('mul', values.index(index, leaves[position]), layout.sizeOf(reached));
      address = addOffsets(b, address, steps || u32(skipped));
    }
    return address;
  });
};

const EVALUATORS: ReadonlyMap<string, Evaluator> = new Map<string, Evaluator>([
  ...INTEGER_BINARY.map((opcode) => [opcode, integerBinary(opcode)] as const),
  ...Object.entries(FLOAT_OPERATIONS).map(([opcode, op]): [string, Evaluator] => [
    opcode,
    (values, { type, operands }) =>
      values.lanewise(type, operands, (x, y) =>
        values.environment.isDxil ? values.b.op(op, x, y) : exactFloatOperation(values.b, op, x, y),
      ),
  ]),
  ...Object.entries(CONVERSIONS).map(([opcode, convert]): [string, Evaluator] => [
    opcode,
    (values, { type, operands }) =>
      values.lanewise(type, operands, (x) => convert(values.b, x, laneType(operands[0].type), laneType(type))),
  ]),
  ...Object.entries<Evaluator>({
    getelementptr: elementAddress,
    bitcast: (values, { type, operands: [x] }) => reinterpret(values.b, values.leaves(x), x.type, type),
    fneg: (values, { type, operands }) => values.lanewise(type, operands, (x) => flipSign(values.b, x)),
    freeze: (values, { operands: [x] }) => values.leaves(x).map((leaf) => (absenceOf(leaf) ? zero(leaf.type) : leaf)),
    icmp: (values, { type, operands, variant = '' }) => {
      const n = integersOf(values.b, operands[0].type);
      // Unoptimized DXIL tests every condition against false, often twice.
      const isRedundant = (y: Value) => n.bits === 1 && variant === 'ne' && isZero(y);
      return values.lanewise(type, operands, (x, y) => (isRedundant(y) ? x : n.compare(variant, x, y)));
    },
    fcmp: (values, { type, operands, variant = '' }) =>
      values.lanewise(type, operands, (x, y) => compareFloats(values.b, variant, x, y)),
    select: (values, { operands }) => {
      const [conditions, ifTrue, ifFalse] = operands.map((operand) => values.leaves(operand));
      return ifTrue.map((leaf, index) => values.b.select(conditions[index] ?? conditions[0], leaf, ifFalse[index]));
    },
    extractelement: (values, { operands: [vector, position] }) => {
      const { b } = values;
      const lanes = values.leaves(vector);
      const index = b.convert(values.scalar(position), U32);
      const known = constantNumber(index);
      if (known !== undefined) return [lanes[known] ?? absentLeaf(lanes[0].type, 'poison')];
      return [b.extract(b.construct(arrayOf(lanes[0].type, lanes.length), [...lanes]), index)];
    },
    insertelement: (values, { operands: [vector, element, position] }) => {
      const { b } = values;
      const [inserted, index] = [values.scalar(element), b.convert(values.scalar(position), U32)];
      return values.leaves(vector).map((leaf, lane) => b.select(b.op('eq', index, lane), inserted, leaf));
    },
    shufflevector: (values, { operands: [first, second, mask] }) => {
      const lanes = [...values.leaves(first), ...values.leaves(second)];
      return values.leaves(mask).map((choice) => {
        const absence = absenceOf(choice);
        if (absence) return absentLeaf(lanes[0].type, absence);
        return lanes[constantNumber(choice) ?? -1] ?? refuse('the mask must hold constants that name lanes');
      });
    },
    extractvalue: (values, { operands: [whole], indices }) => {
      const { start, count } = memberRange(values, whole.type, indices);
      return values.leaves(whole).slice(start, start + count);
    },
    insertvalue: (values, { operands: [whole, member], indices }) => {
      const { type, start, count } = memberRange(values, whole.type, indices);
      if (!sameType(type, member.type)) refuse(`that member is a ${type.text}, not a ${member.type.text}`);
      return values.leaves(whole).toSpliced(start, count, ...values.leaves(member));
    },
  }),
]);
