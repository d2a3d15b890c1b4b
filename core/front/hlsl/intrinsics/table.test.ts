import { describe } from 'vitest';
import { check } from '../../../../test/support/hlsl.ts';

describe('intrinsics', () => {
  check([
    [
      'out parameters',
      'float w, e; put(modf(-2.25 + zero, w)); put(w); put(frexp(12.0 + zero, e)); put(e); float2 s, c; sincos(0.xx, s, c); put2(s + c);',
      [-0.25, -2, 0.75, 4, 1, 1],
    ],
    [
      'matrices go by rows',
      'put4((float4)max(float2x2(1, 5, 2, 7), 3)); put(determinant(float2x2(1, 2, 3, 4))); put(all(int2x2(1, 1, 1, zero)));',
      [3, 5, 3, 7, -2, 0],
    ],
    ['a square may have a negative base', 'put(pow(-3.0 + zero, 2));', [9]],
    [
      'bit positions',
      'put(firstbithigh(zero + 12)); put((int)firstbithigh((int)zero - 1)); put(firstbitlow(1ull << 40)); put(countbits(255));',
      [3, -1, 40, 8],
    ],
    [
      'packing',
      'put(pack_clamp_u8(int4(-1, 300, 1, 0))); put4(unpack_s8s32(0x80ff0201)); put(dot4add_i8packed(0xff02, 0x0303, 1));',
      [0x01ff00, 1, 2, -1, -128, 4],
    ],
    ['a source mark does nothing', 'put(1); source_mark(); put(2);', [1, 2]],
    ['half floats', 'put(f32tof16(1.5 + zero)); put(f16tof32(0xffffc000 + zero));', [0x3e00, -2]],
    [
      'doubles as bits',
      'uint lo, hi; asuint(1.0L + zero, lo, hi); put(hi); put(asdouble(lo, hi + 0x100000));',
      [0x3ff00000, 2],
    ],
    [
      'carries and differences',
      'put2(AddUint64(uint2(~0u, 1), uint2(2, 1))); put4(msad4(0x00000102, uint2(0x04030201, 5), 10));',
      [1, 3, 12, 12, 14, 16],
    ],
    [
      'lighting',
      'put4(lit(0.5, 0.5, 2)); put4(dst(float4(1, 2, 3, 4), float4(5, 6, 7, 8)));',
      [1, 0.5, 0.25, 1, 1, 12, 3, 8],
    ],
  ]);
});
