import type { LoopMaker } from '../program.ts';

export const MOVES = {
  copy([{ i32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l];
    };
  },
  select([{ i32: r }], [{ i32: a }, { i32: b }, { i32: c }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] ? b[l] : c[l];
    };
  },
  clampIndex([{ u32: r }], [{ u32: a }, { u32: b }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l] < b[l] ? a[l] : Math.max(b[l] - 1, 0);
    };
  },
} satisfies Record<string, LoopMaker>;

/** Named by the two types. A float is clamped first; storing it then truncates it, and makes NaN zero. */
export const CONVERSIONS = {
  'i32 f32'([{ f32: r }], [{ i32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l];
    };
  },
  'u32 f32'([{ f32: r }], [{ u32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) r[l] = a[l];
    };
  },
  'f32 i32'([{ i32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i])
        r[l] = a[l] >= 0x7fffffff ? 0x7fffffff : a[l] < -0x80000000 ? -0x80000000 : a[l];
    };
  },
  'f32 u32'([{ u32: r }], [{ f32: a }]) {
    return (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i])
        r[l] = a[l] >= 0xffffffff ? 0xffffffff : a[l] < 0 ? 0 : a[l];
    };
  },
} satisfies Record<string, LoopMaker>;
