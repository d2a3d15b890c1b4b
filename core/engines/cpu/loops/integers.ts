import type { Loops } from './table.ts';

/** These do not depend on the sign. Those that take booleans work on them too. */
export const WORD_LOOPS = {
  add([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] + b[l];
    };
  },
  sub([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] - b[l];
    };
  },
  mul([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.imul(a[l], b[l]);
    };
  },
  mad([{ i32: r }], [{ i32: a }, { i32: b }, { i32: c }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.imul(a[l], b[l]) + c[l];
    };
  },
  neg([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = 0 - a[l];
    };
  },
  and([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] & b[l];
    };
  },
  or([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] | b[l];
    };
  },
  xor([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] ^ b[l];
    };
  },
  shl([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] << b[l];
    };
  },
  leadingZeros([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.clz32(a[l]);
    };
  },
  eq([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] === b[l]);
    };
  },
  ne([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] !== b[l]);
    };
  },
} satisfies Loops;

export const SIGNED_LOOPS = {
  div([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = b[l] === 0 ? a[l] : a[l] / b[l];
    };
  },
  rem([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = b[l] === 0 ? 0 : (a[l] % b[l]) | 0;
    };
  },
  abs([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.abs(a[l]);
    };
  },
  min([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.min(a[l], b[l]);
    };
  },
  max([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = Math.max(a[l], b[l]);
    };
  },
  shr([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] >> b[l];
    };
  },
  lt([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] < b[l]);
    };
  },
  le([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] <= b[l]);
    };
  },
  gt([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] > b[l]);
    };
  },
  ge([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] >= b[l]);
    };
  },
} satisfies Loops;

export const UNSIGNED_LOOPS = {
  div([{ u32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = b[l] === 0 ? a[l] : a[l] / b[l];
    };
  },
  rem([{ u32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = b[l] === 0 ? 0 : a[l] % b[l];
    };
  },
  min([{ u32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] < b[l] ? a[l] : b[l];
    };
  },
  max([{ u32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] > b[l] ? a[l] : b[l];
    };
  },
  shr([{ i32: r }], [{ i32: a }, { i32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] >>> b[l];
    };
  },
  lt([{ i32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] < b[l]);
    };
  },
  le([{ i32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] <= b[l]);
    };
  },
  gt([{ i32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] > b[l]);
    };
  },
  ge([{ i32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = +(a[l] >= b[l]);
    };
  },
} satisfies Loops;
