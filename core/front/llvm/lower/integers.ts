import type { Builder } from '../../../ir/builder.ts';
import { constant } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import type { PureOp } from '../../../ir/operations/table.ts';
import { BOOL, type ScalarType, scalarOf, signedOf, unsignedOf } from '../../../ir/types.ts';
import { lookUp } from '../collections.ts';
import { refuse } from '../refusal.ts';
import type { IntegerOpcode } from '../syntax/opcodes.ts';
import { holderOf } from './leaves.ts';

/** `signed` operands are sign-extended first. The result of an `exact` operation has no stray upper bits. */
const OPERATIONS: Readonly<Record<IntegerOpcode, { op: PureOp; signed?: true; exact?: true }>> = {
  add: { op: 'add' },
  sub: { op: 'sub' },
  mul: { op: 'mul' },
  udiv: { op: 'div', exact: true },
  urem: { op: 'rem', exact: true },
  sdiv: { op: 'div', signed: true },
  srem: { op: 'rem', signed: true },
  shl: { op: 'shl' },
  lshr: { op: 'shr', exact: true },
  ashr: { op: 'shr', signed: true },
  and: { op: 'and', exact: true },
  or: { op: 'or', exact: true },
  xor: { op: 'xor', exact: true },
};

const ORDERS: Readonly<Record<string, PureOp>> = { lt: 'lt', le: 'le', gt: 'gt', ge: 'ge' };

/** The bits of a float, or an integer as it is. */
export function bitsOf(b: Builder, value: Value): Value {
  const type = scalarOf(value.type);
  return type.class === 'float' ? b.bitcast(value, unsignedOf(type)) : value;
}

/** Arithmetic on LLVM integers of one width. */
export class Integers {
  readonly holder: ScalarType;
  /** What arithmetic is done in, which for an i1 is not what holds it. */
  readonly working: ScalarType;

  constructor(
    readonly b: Builder,
    readonly bits: number,
  ) {
    this.holder = holderOf(bits);
    this.working = unsignedOf(this.holder);
  }

  constant(value: bigint | number): Value {
    return constant(this.holder, BigInt.asUintN(this.bits, BigInt(value)));
  }

  get lowest(): Value {
    return this.constant(1n << BigInt(this.bits - 1));
  }

  get highest(): Value {
    return this.constant((1n << BigInt(this.bits - 1)) - 1n);
  }

  unsigned(x: Value): Value {
    return this.b.convert(x, this.working);
  }

  signed(x: Value): Value {
    const { b } = this;
    const value = b.convert(x, signedOf(this.working));
    const spare = this.working.bits - this.bits;
    return spare ? b.op('shr', b.op('shl', value, spare), spare) : value;
  }

  /** Cuts an integer of any IR type down to this width, or extends it as its own type says. */
  wrap(x: Value): Value {
    if (x.type === BOOL) return this.b.convert(x, this.holder);
    const value = this.unsigned(x);
    if (this.bits === this.working.bits) return value;
    return this.b.convert(this.b.op('and', value, this.unsigned(this.constant(-1))), this.holder);
  }

  op(opcode: IntegerOpcode, x: Value, y: Value | number): Value {
    const { op, signed, exact } = OPERATIONS[opcode];
    const right = typeof y === 'number' ? this.constant(y) : y;
    if (signed) return this.asSigned(op, x, right);
    const isDirect = this.holder !== BOOL ? exact : op === opcode && exact;
    return isDirect ? this.b.op(op, x, right) : this.wrap(this.b.op(op, this.unsigned(x), this.unsigned(right)));
  }

  asSigned(op: PureOp, ...operands: Value[]): Value {
    return this.wrap(this.b.op(op, ...operands.map((operand) => this.signed(operand))));
  }

  compare(predicate: string, x: Value, y: Value | number): Value {
    const right = typeof y === 'number' ? this.constant(y) : y;
    if (predicate === 'eq' || predicate === 'ne') return this.b.op(predicate, x, right);
    const order = /^[su]/.test(predicate) && lookUp(ORDERS, predicate.slice(1));
    if (!order) refuse(`icmp has no predicate '${predicate}'`);
    const view = predicate.startsWith('s') ? 'signed' : 'unsigned';
    return this.b.op(order, this[view](x), this[view](right));
  }

  isNegative(x: Value): Value {
    return this.compare('slt', x, 0);
  }
}
