/** The attributes that join a parameter, a result or a member to the rest of the pipeline. */
import type { Varying } from '../../ir/module.ts';
import { type AttributeSet, integerAttribute } from './attributes.ts';
import { BUILTIN_VALUES, type BuiltinValue } from './builtin-values.ts';
import type { Context } from './context.ts';
import { enumerant } from './directives.ts';
import type { Attribute, Span } from './syntax/ast.ts';
import { BOOL, F32, isNumeric, leafOf, type Scalar, type Type, type Vector } from './types.ts';

export type Port = { readonly span: Span } & (
  | { readonly kind: 'builtin'; readonly name: string; readonly value: BuiltinValue }
  | ({
      readonly kind: 'location';
      readonly location: number;
      readonly blendSource?: number;
      readonly type: Scalar | Vector;
    } & Interpolation)
);

type Interpolation = Pick<Varying, 'interpolation' | 'sampling'>;

const MOST_CLIP_DISTANCES = 8;

export function readPort(c: Context, attributes: AttributeSet, type: Type): Port | undefined {
  const { builtin, location, interpolate, invariant, blend_src } = attributes;
  const name = builtin && enumerant(c, builtin.args[0], 'built-in value', Object.keys(BUILTIN_VALUES));
  const dependent = interpolate ?? blend_src;
  if (dependent && !location) c.report(dependent, `'@${dependent.name.text}' needs '@location'`);
  if (invariant && name !== 'position') c.report(invariant, "'@invariant' needs '@builtin(position)'");
  if (builtin && name) {
    if (location) c.report(location, "'@location' and '@builtin' cannot be used together");
    const [, promise] = builtin.args;
    if (promise && name !== 'frag_depth') c.fail(promise, "only 'frag_depth' takes a second argument");
    // A promise about the depth only lets hardware test it early, and changes no result.
    if (promise) enumerant(c, promise, 'depth mode', ['less', 'greater', 'any']);
    const value = BUILTIN_VALUES[name];
    if (value.extension) c.requireExtension(builtin, value.extension);
    const isArray = name === 'clip_distances';
    const fits = isArray
      ? type.kind === 'array' && type.element === F32 && Number(type.count) <= MOST_CLIP_DISTANCES
      : type === value.type;
    const wanted = isArray ? `an array of up to ${MOST_CLIP_DISTANCES} f32` : `'${value.type.name}'`;
    if (!fits) c.fail(builtin, `'${name}' must be ${wanted}, not '${type.name}'`);
    return { kind: 'builtin', span: builtin, name, value };
  }
  if (!location) return undefined;
  if (!isNumeric(type) || leafOf(type) === BOOL)
    c.fail(location, `'@location' needs a number or a vector of numbers, not '${type.name}'`);
  if (blend_src) c.requireExtension(blend_src, 'dual_source_blending');
  const blendSource = integerAttribute(c, blend_src, { most: 1 });
  return {
    kind: 'location',
    span: location,
    location: integerAttribute(c, location) ?? 0,
    blendSource,
    type,
    ...readInterpolation(c, interpolate),
  };
}

function readInterpolation(c: Context, attribute: Attribute | undefined): Interpolation {
  if (!attribute) return { interpolation: 'perspective' };
  const [kind, where] = attribute.args;
  const interpolation = enumerant(c, kind, 'interpolation', ['perspective', 'linear', 'flat']);
  const allowed = interpolation === 'flat' ? ['first', 'either'] : ['center', 'centroid', 'sample'];
  const sampling = where && enumerant(c, where, `sampling for ${interpolation} interpolation,`, allowed);
  return sampling === 'centroid' || sampling === 'sample' ? { interpolation, sampling } : { interpolation };
}
