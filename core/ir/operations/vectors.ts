import type { Builder } from '../builder.ts';
import { zero } from '../constants.ts';
import type { Value } from '../module.ts';
import { BOOL, isNumeric, scalarOf, type Type, vectorOf, widthOf } from '../types.ts';
import { alike, FLOATS, NUMBERS, type Operation } from './operation.ts';

function fold(b: Builder, op: 'add' | 'and' | 'or', terms: readonly Value[]): Value {
  return terms.reduce((sum, term) => b.op(op, sum, term));
}

/** Of an array of two to four float vectors: their type, and the type of a vector with a component for each. */
function matrixShape(matrix: Type | undefined): { vector: Type; across: Type } | undefined {
  if (matrix?.kind !== 'array' || matrix.element.kind !== 'vector' || matrix.length < 2 || matrix.length > 4) return;
  const scalar = matrix.element.element;
  return scalar.class === 'float' ? { vector: matrix.element, across: vectorOf(scalar, matrix.length) } : undefined;
}

function determinant(b: Builder, [first, ...others]: readonly Value[][]): Value {
  if (!others.length) return first[0];
  const terms = first.map((entry, skipped) => {
    const minor = others.map((row) => row.filter((_, column) => column !== skipped));
    return b.op('mul', entry, determinant(b, minor));
  });
  return terms.reduce((sum, term, column) => b.op(column % 2 ? 'sub' : 'add', sum, term));
}

/** Those that take a vector take a scalar too, although WGSL's own may not. */
export const VECTOR_OPERATIONS = {
  any: {
    typing: alike(1, ['bool'], () => BOOL),
    wgsl: { call: 'any' },
    expand: (b, x): Value => fold(b, 'or', b.parts(x)),
  },
  all: {
    typing: alike(1, ['bool'], () => BOOL),
    wgsl: { call: 'all' },
    expand: (b, x): Value => fold(b, 'and', b.parts(x)),
  },
  dot: {
    typing: alike(2, NUMBERS, scalarOf),
    wgsl: { call: 'dot' },
    expand: (b, x, y): Value => fold(b, 'add', b.parts(b.op('mul', x, y))),
  },
  cross: {
    typing: alike(2, FLOATS, (type) => (widthOf(type) === 3 ? type : undefined)),
    wgsl: { call: 'cross' },
    expand: (b, x, y): Value => {
      const term = (p: Value, q: Value) => b.op('mul', b.swizzle(p, [1, 2, 0]), b.swizzle(q, [2, 0, 1]));
      return b.op('sub', term(x, y), term(y, x));
    },
  },
  length: {
    typing: alike(1, FLOATS, scalarOf),
    wgsl: { call: 'length' },
    expand: (b, x): Value => (x.type.kind === 'scalar' ? b.op('abs', x) : b.op('sqrt', b.op('dot', x, x))),
  },
  distance: {
    typing: alike(2, FLOATS, scalarOf),
    wgsl: { call: 'distance' },
    expand: (b, x, y): Value => b.op('length', b.op('sub', x, y)),
  },
  normalize: {
    typing: alike(1, FLOATS),
    wgsl: { call: 'normalize' },
    expand: (b, x): Value => b.op('mul', x, b.op('rsqrt', b.op('dot', x, x))),
  },
  reflect: {
    typing: alike(2, FLOATS),
    wgsl: { call: 'reflect' },
    expand: (b, ray, normal): Value => b.op('sub', ray, b.op('mul', normal, b.op('mul', b.op('dot', ray, normal), 2))),
  },
  /** (ray, normal, scalar ratio) */
  refract: {
    typing: ([ray, normal, ratio, ...rest]) =>
      isNumeric(ray) && ratio === scalarOf(ray) && !rest.length ? alike(2, FLOATS)([ray, normal]) : undefined,
    wgsl: { call: 'refract' },
    expand: (b, ray, normal, ratio): Value => {
      const cosine = b.op('dot', ray, normal);
      const k = b.op('sub', 1, b.op('mul', b.op('mul', ratio, ratio), b.op('sub', 1, b.op('mul', cosine, cosine))));
      const alongNormal = b.op('add', b.op('mul', ratio, cosine), b.op('sqrt', k));
      const refracted = b.op('sub', b.op('mul', ray, ratio), b.op('mul', normal, alongNormal));
      return b.select(b.op('lt', k, 0), zero(ray.type), refracted);
    },
  },
  faceForward: {
    typing: alike(3, FLOATS),
    wgsl: { call: 'faceForward' },
    expand: (b, normal, ray, reference): Value =>
      b.select(b.op('lt', b.op('dot', ray, reference), 0), normal, b.op('neg', normal)),
  },

  /** (matrix, weights) The sum of the matrix's vectors, each times its weight: WGSL's `m * v`, HLSL's `mul(v, m)`. */
  combineVectors: {
    typing: ([matrix, weights, ...rest]) => {
      const shape = matrixShape(matrix);
      return shape?.across === weights && !rest.length ? shape?.vector : undefined;
    },
    expand: (b, matrix, weights): Value => {
      const terms = b.parts(matrix).map((vector, index) => b.op('mul', vector, b.extract(weights, index)));
      return fold(b, 'add', terms);
    },
  },
  /** (matrix, vector) The dot product with each of the matrix's vectors: WGSL's `v * m`, HLSL's `mul(m, v)`. */
  dotVectors: {
    typing: ([matrix, vector, ...rest]) => {
      const shape = matrixShape(matrix);
      return shape?.vector === vector && !rest.length ? shape?.across : undefined;
    },
    expand: (b, matrix, vector): Value => b.vector(b.parts(matrix).map((part) => b.op('dot', part, vector))),
  },
  determinant: {
    typing: ([matrix, ...rest]) => {
      const shape = matrixShape(matrix);
      return shape && shape.vector === shape.across && !rest.length ? scalarOf(shape.vector) : undefined;
    },
    expand: (b, matrix): Value =>
      determinant(
        b,
        b.parts(matrix).map((vector) => b.parts(vector)),
      ),
  },
} satisfies Record<string, Operation>;
