/** The `Interlocked` functions, and the methods of those names on byte address buffers. */
import { errorAt } from '../../../ir/diagnostics.ts';
import type { AtomicOperation } from '../../../ir/instructions.ts';
import * as ir from '../../../ir/types.ts';
import { convert } from '../lower/conversions.ts';
import { Temporary } from '../lower/places.ts';
import { asNumeric, componentCount, elementOf } from '../types/types.ts';
import { type Call, handleOf, type Intrinsic, type Rows, row } from './signature.ts';

const OPERATIONS = {
  Add: 'add',
  And: 'and',
  Max: 'max',
  Min: 'min',
  Or: 'or',
  Xor: 'xor',
  Exchange: 'exchange',
  CompareExchange: 'compareExchange',
  CompareStore: 'compareExchange',
} as const satisfies Record<string, AtomicOperation>;

type Name = keyof typeof OPERATIONS;

function parameters(name: Name, type: string): string {
  const comparand = OPERATIONS[name] === 'compareExchange' ? `${type} comparand, ` : '';
  const original = name === 'CompareStore' ? '' : `, out ${type} original${name.endsWith('Exchange') ? '' : '?'}`;
  return `${comparand}${type} value${original}`;
}

function onPlace(
  { cx, b, name, operands: [{ place, range }, ...rest] }: Call,
  operation: AtomicOperation,
): (Temporary | undefined)[] {
  const { atomic } = place;
  if (!atomic) throw errorAt(range, `'${name.text}' needs a groupshared variable or an element of a writable resource`);
  const type = asNumeric(place.type);
  const scalar = type && componentCount(type) === 1 ? elementOf(type).ir : ir.BOOL;
  const takesFloats = operation === 'exchange' || operation === 'compareExchange';
  if (!type || !(ir.isInteger(scalar) ? scalar.bits >= 32 : takesFloats && scalar === ir.F32)) {
    throw errorAt(range, `'${name.text}' cannot work on '${place.type.name}'; it takes 32-bit and 64-bit integers`);
  }
  const given = rest.slice(0, operation === 'compareExchange' ? 2 : 1).map((operand) => convert(cx, operand, type));
  return [undefined, new Temporary(type, atomic(b, operation, given.reverse()))];
}

const freeFunction = (name: Name): Intrinsic =>
  row(`void (value destination, ${parameters(name, 'value')})`, (call) => onPlace(call, OPERATIONS[name]));

/** The value's own type says whether a minimum or maximum is signed. */
function method(name: Name, types: readonly string[]): Intrinsic {
  const signatures = types.map((type) => `void (uint offset, ${parameters(name, type)})`);
  return row(signatures, (call, offset, ...given) => {
    const { b } = call;
    const operands = [handleOf(call), offset, ...given.reverse()];
    return [undefined, b.emit('bufferAtomic', given[0].type, operands, { operation: OPERATIONS[name] })];
  });
}

const NAMES = Object.keys(OPERATIONS) as Name[];

export const ATOMIC_FUNCTIONS: Rows = {
  ...Object.fromEntries(NAMES.map((name) => [`Interlocked${name}`, freeFunction(name)])),
  InterlockedCompareExchangeFloatBitwise: freeFunction('CompareExchange'),
  InterlockedCompareStoreFloatBitwise: freeFunction('CompareStore'),
};

export const ATOMIC_METHODS: Rows = {
  ...Object.fromEntries(NAMES.map((name) => [`Interlocked${name}`, method(name, ['uint', 'int'])])),
  ...Object.fromEntries(NAMES.map((name) => [`Interlocked${name}64`, method(name, ['int64_t', 'uint64_t'])])),
  InterlockedExchangeFloat: method('Exchange', ['float']),
  InterlockedCompareExchangeFloatBitwise: method('CompareExchange', ['float']),
  InterlockedCompareStoreFloatBitwise: method('CompareStore', ['float']),
};
