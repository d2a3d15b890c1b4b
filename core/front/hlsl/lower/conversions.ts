/** Implicit conversions, casts, constructors and initializer lists. */
import { constantNumber, isZero, u32, zero } from '../../../ir/constants.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import type { Instruction } from '../../../ir/instructions.ts';
import type { Value } from '../../../ir/module.ts';
import type { SourceRange } from '../../../ir/source.ts';
import * as ir from '../../../ir/types.ts';
import { conversionCost, isTruncation } from '../types/ranking.ts';
import {
  asNumeric,
  componentCount,
  derivesFrom,
  elementOf,
  FLOAT,
  type HlslType,
  INT,
  isLeaf,
  isNumeric,
  isUnsized,
  leafCount,
  type Numeric,
  partCount,
  partType,
  SCALARS,
  sameType,
  UINT,
  withElement,
} from '../types/types.ts';
import type { Context } from './context.ts';
import type { Emitter } from './emitter.ts';
import { byRows, fromRows } from './matrices.ts';
import { type Place, ScatteredPlace, swizzle, Temporary, truncateToBits } from './places.ts';
import { BufferPlace } from './resource-places.ts';

/** What an expression gave, and where it stands. */
export interface Operand {
  readonly place: Place;
  readonly range: SourceRange;
  /** Set if later operands may write memory: the last instruction before them, after which this one must be read. */
  readonly readAfter?: { readonly anchor: Instruction | undefined };
}

export function convertNumeric(b: Emitter, value: Value, from: Numeric, to: Numeric): Value {
  if (from.ir === to.ir) return value;
  const element = elementOf(to).ir;
  const resize = (vector: Value, type: ir.Type): Value => {
    const components = [0, 1, 2, 3].slice(0, ir.widthOf(type));
    if (vector.type.kind === 'scalar') return b.splat(b.convert(vector, element), components.length);
    return b.convert(b.swizzle(vector, components), element);
  };
  if (from.kind !== 'matrix' && to.kind !== 'matrix') return resize(value, to.ir);
  if (from.kind === 'matrix' && to.kind === 'matrix' && componentCount(from) > 1) {
    const rows = Array.from({ length: to.rows }, (_, row) => resize(b.extract(value, row), partType(to, 0).ir));
    return fromRows(b, rows);
  }
  const scalars = b.scalars(byRows(b, [value], (row) => b.convert(row, element)));
  let next = 0;
  return b.assemble(to.ir, () => scalars[next++ % scalars.length]);
}

/** The type that a literal has where nothing else decides it: the first that holds its value. */
export function concreteType(place: Place): HlslType {
  const { type } = place;
  if (!isNumeric(type) || !elementOf(type).literal) return type;
  if (elementOf(type).ir.class === 'float') return withElement(type, FLOAT);
  const number = place instanceof Temporary ? (constantNumber(place.value) ?? 0) : 0;
  return withElement(type, number >= 2 ** 32 || number < -(2 ** 31) ? SCALARS.int64_t : number < 2 ** 31 ? INT : UINT);
}

/** Sees a `ConstantBuffer<T>` as its T, and leaves anything else alone. */
export function contentsOf({ b, unit }: Context, place: Place): Place {
  const { type } = place;
  if (type.kind !== 'object' || type.family !== 'constants') return place;
  const address = { buffer: place.load(b), base: u32(0), bytes: 0 };
  return new BufferPlace(type.element, address, unit.layouts.of(type.element, 'rows').layout);
}

/** A derived struct as its base, still in place. */
export function asBase(place: Place, base: HlslType): Place {
  if (!derivesFrom(place.type, base)) return place;
  return new ScatteredPlace(base, (b, index) => place.part(b, u32(index)), place.readOnly);
}

export function load({ b }: Context, { place, range }: Operand): Value {
  const { type } = place;
  if (type.ir === ir.VOID)
    throw errorAt(range, `expected a value, but this is ${type.kind === 'void' ? 'void' : 'a string'}`);
  if (isUnsized(type)) throw errorAt(range, 'an unbounded array can only be indexed');
  return place.load(b);
}

/** Reads an operand now, or as it was before the operands after it. */
export function settled(cx: Context, operand: Operand): Operand {
  const { place, range, readAfter } = operand;
  const value = readAfter ? cx.b.after(readAfter.anchor, () => load(cx, operand)) : load(cx, operand);
  return { place: new Temporary(place.type, value), range };
}

/** Converts what is known to be convertible. */
function applyConversion(cx: Context, operand: Operand, to: HlslType): Value {
  const { b } = cx;
  const { place, range } = operand;
  const from = place.type;
  if (from.kind === 'descriptor' && to.kind === 'object') return b.emit('heapResource', to.ir, [place.load(b)]);
  if (to.kind === 'struct') return asBase(contentsOf(cx, place), to).load(b);
  const [source, target] = [asNumeric(from), asNumeric(to)];
  if (!source || !target) return from.ir === to.ir ? load(cx, operand) : assemble(b, to, flatten(cx, operand), range);
  if (source.kind !== 'vector' || componentCount(target) >= source.length) {
    return convertNumeric(b, place.load(b), source, target);
  }
  const kept = swizzle(b, place, [0, 1, 2].slice(0, componentCount(target)));
  return convertNumeric(b, kept.load(b), kept.type as Numeric, target);
}

export function convert(cx: Context, given: Operand, to: HlslType): Value {
  const operand = given.readAfter ? settled(cx, given) : given;
  const from = operand.place.type;
  if (sameType(from, to)) return load(cx, operand);
  const cost = conversionCost(from, to);
  if (cost === undefined) throw errorAt(operand.range, `cannot implicitly convert '${from.name}' to '${to.name}'`);
  if (isTruncation(cost)) {
    cx.unit.diagnostics.warning(operand.range, `implicit truncation from '${from.name}' to '${to.name}'`);
  }
  return applyConversion(cx, operand, to);
}

export function cast(cx: Context, operand: Operand, to: HlslType, range: SourceRange): Value {
  const from = operand.place.type;
  const [source, target] = [asNumeric(from), asNumeric(to)];
  if (conversionCost(source ?? from, target ?? to) !== undefined) return applyConversion(cx, operand, to);
  const refusal = () => errorAt(range, `cannot convert '${from.name}' to '${to.name}'`);
  if ((source && target) || from.ir === ir.VOID || isUnsized(to) || to.kind === 'object') throw refusal();
  const leaves = flatten(cx, operand);
  if (source && leaves.length === 1) return isZero(leaves[0].value) ? zero(to.ir) : splat(cx.b, to, leaves[0]);
  if (leaves.length < leafCount(to)) throw refusal();
  return assemble(cx.b, to, leaves, range);
}

/** Objects in a struct that is filled from a scalar are left null. */
function splat(b: Emitter, type: HlslType, scalar: Temporary): Value {
  if (type.kind === 'array') {
    return b.construct(type.ir, new Array<Value>(partCount(type)).fill(splat(b, type.element, scalar)));
  }
  return build(b, type, (leaf) => (asNumeric(leaf) ? b.convert(scalar.value, leaf.ir) : zero(leaf.ir)));
}

/** The scalars, enums and objects of an operand, depth first. */
export function flatten(cx: Context, operand: Operand, leaves: Temporary[] = []): Temporary[] {
  const visit = (type: HlslType, value: Value): void => {
    if (isLeaf(type)) leaves.push(new Temporary(type, value));
    else for (let index = 0; index < partCount(type); index++) visit(partType(type, index), cx.b.extract(value, index));
  };
  visit(operand.place.type, settled(cx, operand).place.load(cx.b));
  return leaves;
}

function build(b: Emitter, type: HlslType, nextLeaf: (type: HlslType) => Value): Value {
  if (isLeaf(type)) return nextLeaf(type);
  const parts = Array.from({ length: partCount(type) }, (_, index) => {
    const part = build(b, partType(type, index), nextLeaf);
    const bits = type.kind === 'struct' ? type.fields[index].bits : undefined;
    return bits ? truncateToBits(b, part, bits) : part;
  });
  return b.construct(type.ir, parts);
}

/** The inverse of `flatten`, converting each leaf. There must be enough of them. */
export function assemble(b: Emitter, type: HlslType, leaves: readonly Temporary[], range: SourceRange): Value {
  let next = 0;
  return build(b, type, (leaf) => {
    const { type: from, value } = leaves[next++];
    if (asNumeric(leaf) && asNumeric(from)) return b.convert(value, leaf.ir);
    if (conversionCost(from, leaf) === undefined)
      throw errorAt(range, `cannot convert '${from.name}' to '${leaf.name}'`);
    return from.kind === 'descriptor' ? b.emit('heapResource', leaf.ir, [value]) : value;
  });
}

export function checkWritable({ place, range }: Operand): void {
  if (place.readOnly) throw errorAt(range, `cannot assign to ${place.readOnly}`);
}
