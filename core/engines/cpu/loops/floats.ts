import type { Loops } from './table.ts';

const SIGN = 1 << 31;

function lesser(a: number, b: number): number {
  return a < b || Number.isNaN(b) ? a : a === b ? Math.min(a, b) : b;
}

function greater(a: number, b: number): number {
  return a > b || Number.isNaN(b) ? a : a === b ? Math.max(a, b) : b;
}

export const FLOAT_LOOPS = {
  add([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] + b[l];
    };
  },
  sub([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] - b[l];
    };
  },
  mul([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] * b[l];
    };
  },
  div([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] / b[l];
    };
  },
  mad([{ f32: r }], [{ f32: a }, { f32: b }, { f32: c }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.fround(a[l] * b[l]) + c[l];
    };
  },
  neg([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] ^ SIGN;
    };
  },
  abs([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] & ~SIGN;
    };
  },
  min([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = lesser(a[l], b[l]);
    };
  },
  max([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = greater(a[l], b[l]);
    };
  },
  saturate([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] > 0 ? (a[l] < 1 ? a[l] : 1) : 0;
    };
  },
  floor([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.floor(a[l]);
    };
  },
  ceil([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.ceil(a[l]);
    };
  },
  trunc([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.trunc(a[l]);
    };
  },
  fract([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] - Math.floor(a[l]);
    };
  },
  sqrt([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.sqrt(a[l]);
    };
  },
  rsqrt([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = 1 / Math.sqrt(a[l]);
    };
  },
  sin([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.sin(a[l]);
    };
  },
  cos([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.cos(a[l]);
    };
  },
  exp([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.exp(a[l]);
    };
  },
  exp2([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = 2 ** a[l];
    };
  },
  log([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.log(a[l]);
    };
  },
  log2([{ f32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.log2(a[l]);
    };
  },
  pow([{ f32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] < 0 ? Number.NaN : Math.abs(a[l]) ** b[l];
    };
  },
  isNan([{ i32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +Number.isNaN(a[l]);
    };
  },
  isInf([{ i32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(Math.abs(a[l]) === Number.POSITIVE_INFINITY);
    };
  },
  eq([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] === b[l]);
    };
  },
  ne([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] !== b[l]);
    };
  },
  lt([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] < b[l]);
    };
  },
  le([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] <= b[l]);
    };
  },
  gt([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] > b[l]);
    };
  },
  ge([{ i32: r }], [{ f32: a }, { f32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] >= b[l]);
    };
  },
} satisfies Loops;
