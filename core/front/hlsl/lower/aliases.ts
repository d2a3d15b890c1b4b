/**
 * A `static const` that only renames uniforms and resources needs no storage. Engines rely on that, wrapping whole
 * constant buffers like this:
 *
 *     static const struct { float4 Size; Texture2D Depth; } View = { View_Size, View_Depth };
 */
import { isConstant } from '../../../ir/constants.ts';
import type { Expression } from '../syntax/ast.ts';
import { type HlslType, sameType } from '../types/types.ts';
import type { Context } from './context.ts';
import type { Emitter } from './emitter.ts';
import { lowerExpression } from './expressions.ts';
import { type Place, ScatteredPlace, Temporary } from './places.ts';
import { BufferPlace, ResourcePlace } from './resource-places.ts';

type Alias = (b: Emitter) => Place;

const isPath = (node: Expression): boolean => node.kind === 'name' || (node.kind === 'member' && isPath(node.object));

/** Undefined unless every part of the initializer names something of the right type that cannot change. */
export function aliasFor(cx: Context, type: HlslType, node: Expression, readOnly: string): Alias | undefined {
  if (node.kind === 'list') {
    if (type.kind !== 'struct' || type.fields.length !== node.items.length) return undefined;
    const parts = type.fields.flatMap(
      (field, index) => (!field.bits && aliasFor(cx, field.type, node.items[index], readOnly)) || [],
    );
    if (parts.length < type.fields.length) return undefined;
    return () => new ScatteredPlace(type, (b, index) => parts[index](b), readOnly);
  }
  if (!isPath(node)) return undefined;
  const place = cx.b.unevaluated(() => lowerExpression(cx, node));
  const isFixed =
    place instanceof BufferPlace ||
    place instanceof ResourcePlace ||
    (place instanceof Temporary && isConstant(place.value));
  return isFixed && sameType(place.type, type) ? (b) => lowerExpression({ ...cx, b }, node) : undefined;
}
