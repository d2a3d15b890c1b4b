import { describe, expect, it } from 'vitest';
import { run } from '../../../test/support/hlsl.ts';

type Case = [name: string, body: string, expected: number[], globals?: string, flags?: string];

const check = (cases: Case[]) =>
  it.each(cases.map(([name, ...rest]) => [name, rest] as const))('%s', async (_, [body, expected, globals, flags]) => {
    expect(await run(body, globals, { flags })).toEqual(expected);
  });

describe('numbers', () => {
  check([
    [
      'literal forms',
      "put(0x1F); put(017); put(1e2); put(.5f); put(2.h); put(3u); put(1.5L); put('a');",
      [31, 15, 100, 0.5, 2, 3, 1.5, 97],
    ],
    ['swizzled literals', 'put2(1.xx); put2(0.5.xx); put2(2.0f.rr); put2((3).xx);', [1, 1, 0.5, 0.5, 2, 2, 3, 3]],
    [
      'a literal float keeps double precision',
      'double d = 0.1; float f = 0.1; put(d); put(f);',
      [0.1, Math.fround(0.1)],
    ],
    ['a literal integer has 64 bits', 'uint64_t x = 1 << 40; put(x); put(3000000000 + zero);', [2 ** 40, 3e9]],
    ['HLSL 202x gives literals their own types', 'double d = 0.1; put(d);', [Math.fround(0.1)], '', '-HV 202x'],
    ['signed meets unsigned as unsigned', 'int i = -1; put(i < zero + 1); put(i + zero);', [0, 2 ** 32 - 1]],
    [
      'integer division truncates',
      'int i = zero - 7; put(i / 2); put(i % 2); put(7 / 2); put(7 / 2.0);',
      [-3, -1, 3, 3.5],
    ],
    ['division by zero gives all ones', 'put(5 / zero); put(5 % zero);', [2 ** 32 - 1, 2 ** 32 - 1]],
    ['a shift keeps the type of its left side', 'int i = zero - 8; put(i >> 1u); put(1u << (zero + 33));', [-4, 2]],
    ['booleans compute as int', 'bool t = !zero; put(t + t); put(-t); put(~t); t &= false; put(t);', [2, -1, -2, 0]],
    ['half is a float by default', 'half h = 2049 + zero; put(h); put(sizeof(half));', [2049, 4]],
    [
      'half has 16 bits on request',
      'half h = 2049 + zero; put(h); put(sizeof(min16int));',
      [2048, 2],
      '',
      '-enable-16bit-types',
    ],
    [
      'compound assignment computes in the wider type',
      'int i = 7; i *= 0.5; put(i); float f = 7.5; f %= 2; put(f);',
      [3, 1.5],
    ],
    ['increments', 'int i = zero; put(i++); put(++i); float2 v = 1; v--; put2(v);', [0, 2, 0, 0]],
    [
      'unsigned spellings',
      'unsigned int a = -1; unsigned b = 2; put(a); put((unsigned int)b); dword c = 3; put(c);',
      [2 ** 32 - 1, 2, 3],
    ],
  ]);
});

describe('vectors and matrices', () => {
  check([
    ['swizzle stores', 'float4 v = 0; v.wy = float2(1, 2); v.zx.y = 3; v.xy[zero + 1] += 4; put4(v);', [3, 6, 0, 1]],
    [
      'truncation and splats',
      'float2 v = float4(1, 2, 3, 4); put2(v * float3(2, 2, 2)); put3((float3)5);',
      [2, 4, 5, 5, 5],
    ],
    [
      'vectors of one',
      'float1 v = 2; v[0] += v.x; vector<int, 1> w = v; put2(w.xx); float1x1 m = 3; put(m);',
      [4, 4, 3],
    ],
    ['matrix swizzles', 'float2x2 m = { 1, 2, 3, 4 }; m._m01_m10 = m._21_12; put4((float4)m);', [1, 3, 2, 4]],
    ['matrix truncation', 'float3x3 m = { 1, 2, 3, 4, 5, 6, 7, 8, 9 }; put4(float4((float2x2)m));', [1, 2, 4, 5]],
    [
      'dynamic matrix indices',
      'int2x3 m = 0; m[zero + 1][zero + 2] = 5; m[zero] = 1; put3(m[0]); put3(m[1]);',
      [1, 1, 1, 0, 0, 5],
    ],
    [
      'products',
      'float2x3 m = { 1, 2, 3, 4, 5, 6 + zero }; put2(mul(m, float3(1, 0, 1))); put3(mul(float2(1, 1), m)); put2(mul(m, transpose(m))[1]);',
      [4, 10, 5, 7, 9, 32, 77],
    ],
    [
      'a vector condition',
      'put2(float2(1, zero) ? 5 : float2(7, 8)); put2(int2(1, 0) && int2(1, 1));',
      [5, 8, 1, 0],
      '',
      '-HV 2018',
    ],
  ]);
});

describe('evaluation order', () => {
  const counter = 'static int count; int bump() { return ++count; } int pair(int a, int b) { return a * 10 + b; }';
  check([
    [
      '&&, || and ?: skip a side',
      'bool a = zero && bump(); bool b = !zero || bump(); put(zero ? bump() : count);',
      [0],
      counter,
    ],
    [
      'HLSL 2018 skips nothing',
      'bool a = zero && bump(); int b = zero ? bump() : bump(); put(count);',
      [3],
      counter,
      '-HV 2018',
    ],
    [
      'arguments go left to right',
      'put(pair(count, bump())); int i = 1; put(pair(i, i++)); put(count + bump());',
      [1, 11, 3],
      counter,
    ],
    ['an index is evaluated once', 'int a[3] = { 0, 0, 0 }; a[bump()] += 5; put(a[1]); put(count);', [5, 1], counter],
    ['the comma operator', 'int i; put((i = 2, i + 1));', [3]],
  ]);
});

describe('statements', () => {
  const classify = `int classify(uint n) {
    int sum = 0;
    switch (n) { case 0: sum += 1; default: sum += 10; case 2: case 3: sum += 100; break; case 4: int late; late = 7; case 5: late = 8; return late; }
    return sum; }`;
  check([
    [
      'switch falls through',
      'for (uint n = zero; n < 7; n++) put(classify(n));',
      [111, 110, 100, 100, 8, 8, 110],
      classify,
    ],
    [
      'continue inside a switch',
      'for (int i = 0; i < 3; i++) { switch (i) { case 1: continue; default: break; } put(i); }',
      [0, 2],
    ],
    [
      'a 64-bit switch',
      'switch ((1ull << 63) + 1 + zero) { case 1ull << 63: put(1); break; case (1ull << 63) + 1: put(2); }',
      [2],
    ],
    ['do and continue', 'int i = 0; do { if (++i == 2) continue; put(i); } while (i < 3);', [1, 3]],
    [
      'a loop variable outlives its loop in HLSL 2018',
      'for (int i = 0; i < 2; i++); put(i); for (int i = 5; i < 7; i++); put(i);',
      [2, 7],
      '',
      '-HV 2018',
    ],
    [
      'a declaration as a condition',
      'if (int n = zero + 2) put(n); int k = 2; while (int left = k--) put(left);',
      [2, 2, 1],
    ],
    ['static locals', 'put(next()); put(next());', [6, 7], 'int next() { static int n = zero + 5; return ++n; }'],
    [
      'static tables',
      'put2(T[zero + 1]); put(U[1]);',
      [3, 4, 8],
      'static const float2 T[] = { 1, 2, { 3, 4 } }; static int U[2] = { 1, T[1].y * 2 + zero };',
    ],
  ]);
});

describe('functions', () => {
  check([
    [
      'out and inout copy',
      'int a = 1; twice(a, a); put(a); float f; get(f); put(f);',
      [11, 3],
      'void twice(inout int a, inout int b) { a += 1; b += 10; } void get(out int x) { x = 3.9; }',
    ],
    [
      'a global argument is a copy',
      'change(g); put(g);',
      [2],
      'static int g = 1; void change(inout int x) { g = 100; x += 1; }',
    ],
    [
      'swizzles and buffers as out arguments',
      'float4 v = 0; get(v.wx); put4(v); get(B[1]); put2(B[1]);',
      [2, 0, 0, 1, 1, 2],
      'RWStructuredBuffer<float2> B : register(u2); void get(out float2 x) { x = float2(1, 2); }',
    ],
    [
      'overloads',
      'put(f(1)); put(f(1.0)); put(f(zero)); put(f(float2(1, 1))); put(f(true)); put(f((half)1));',
      [1, 3, 2, 4, 1, 3],
      'int f(int x) { return 1; } int f(uint x) { return 2; } int f(float x) { return 3; } int f(float2 x) { return 4; }',
    ],
    [
      'default arguments and prototypes',
      'put(f(1)); put(g());',
      [6, 7],
      'int f(int, int b = 5); int g(void) { return f(2); } int f(int a, int b) { return a + b; }',
    ],
    [
      'overloading an intrinsic',
      'S s = { 2 }; put(abs(s)); put(abs(-3));',
      [20, 3],
      'struct S { int x; }; int abs(S s) { return s.x * 10; }',
    ],
    [
      'arrays by value and as results',
      'int a[2] = make(); spoil(a); put(a[0]);',
      [4],
      'typedef int Two[2]; Two make() { int r[2] = { 4, 5 }; return r; } void spoil(int a[2]) { a[0] = 0; }',
    ],
    [
      'namespaces',
      'put(A::B::f()); using namespace A; put(x); put(::y); put(g((A::S)0));',
      [3, 1, 2, 9],
      'static int y = 2; namespace A { static const int x = 1; struct S { int v; }; int g(S s) { return 9; } } namespace A::B { int f() { return x + y; } }',
    ],
  ]);
});

describe('structs', () => {
  const shapes = `struct Base { int a; int twice() { return a * 2; } void set(int v) { this.a = v; } static int one() { return 1; } static const int K = 7; };
    struct Derived : Base { int b; int sum(); }; int Derived::sum() { return twice() + b; } int take(Base x) { return x.a; }`;
  check([
    [
      'methods and inheritance',
      'Derived d = { 1, 2 }; d.set(5); put(d.sum()); put(take(d)); put(Base::one() + d.K); ((Base)d).a = 3; put(d.a);',
      [12, 5, 8, 3],
      shapes,
    ],
    [
      'methods on buffers and groupshared',
      'B[1].set(4); put(B[1].twice()); G.set(6); put(G.a);',
      [8, 6],
      `${shapes} RWStructuredBuffer<Base> B : register(u2); groupshared Derived G;`,
    ],
    [
      'atomics through this and inout',
      'G.n = 1; G.add(2); bump(G.n); put(G.n); B[1].add(5); bump(B[1].n); put(B[1].n);',
      [4, 6],
      'struct C { uint n; void add(uint v) { InterlockedAdd(n, v); } }; groupshared C G; RWStructuredBuffer<C> B : register(u2); void bump(inout uint n) { InterlockedAdd(n, 1); }',
    ],
    [
      'flat casts',
      'S s = (S)2.5; put2(s.v); put(s.i); int a[3] = (int[3])s; put(a[0]); put3((float3)s);',
      [2.5, 2.5, 2, 2, 2.5, 2.5, 2],
      'struct S { float2 v; int i; };',
    ],
    [
      'operators',
      'V a = { 1 }, b = { 2 }; put((a + b).x); put(a[3]); put(a(1, 2)); put(a < b);',
      [3, 4, 4, 1],
      'struct V { int x; V operator+(V o) { V r = { x + o.x }; return r; } int operator[](int i) { return x + i; } int operator()(int p, int q) { return x + p + q; } bool operator<(V o) { return x < o.x; } };',
    ],
    [
      'bit fields pack in buffers',
      'F f = { 17, -3, 1 }; put(f.a); B[1] = f; B[1].c = 2; put(B[1].b); put(Scratch.Load(4)); put(sizeof(F));',
      [1, -3, 0x2d1, 4],
      'struct F { uint a : 4; int b : 4; uint c : 2; }; RWStructuredBuffer<F> B : register(u2);',
    ],
    [
      'enums',
      'put(B); put((int)Mode::Fast); Mode m = (Mode)(zero + 4); put(m == Mode::Fast); put(A | B);',
      [3, 4, 1, 3],
      'enum Plain { A = 2, B }; enum class Mode : uint { Slow = 3, Fast, };',
    ],
    [
      'resources in structs and locals',
      'H h; h.buffer = Scratch; h.save(7); RWByteAddressBuffer pick[2] = { Scratch, h.buffer }; put(pick[zero + 1].Load(8));',
      [7],
      'struct H { RWByteAddressBuffer buffer; void save(uint v) { buffer.Store(8, v); } };',
    ],
  ]);
});

describe('what engines write', () => {
  check([
    [
      'a static const struct of uniforms',
      'put(View.Tint[zero + 1].y); View.Log.Store(4, 3); put(Scratch.Load(4));',
      [9, 3],
      'cbuffer View { float View_Time; float2 View_Tint[2]; } static const struct { float Time; float2 Tint[2]; RWByteAddressBuffer Log; } View = { View_Time, View_Tint, Scratch };',
    ],
    [
      'a variable named like its type',
      'H h; h.Light.power = 2; put(h.get());',
      [2],
      'struct Light { float power; }; struct H { Light Light; float get() { Light.power += 0; return (Light.power); } };',
    ],
    [
      'bit widths from constants',
      'F f = (F)255; put(f.a); put(sizeof(F));',
      [7, 4],
      'static const uint BITS = 3; struct F { uint a : BITS; uint : 5; uint b : BITS * 2; };',
    ],
    [
      'a template method used above its declaration',
      'S s; put(s.first());',
      [2],
      'struct S { int first() { return second<int>(2.5); } template<typename T> T second(T x) { return x; } };',
    ],
    [
      'effect syntax',
      'put(1);',
      [1],
      'float k < string name = "k"; >; SamplerState s { Filter = LINEAR; }; BlendState b { Enable[0] = true; }; technique11 t { pass p {} }',
    ],
    [
      '16-bit patterns from literals',
      'put(asfloat16(0x3e00)); put(asuint16(2.0));',
      [1.5, 0x4000],
      '',
      '-enable-16bit-types',
    ],
    [
      'a groupshared parameter',
      'G = 1; put(bump(G));',
      [2],
      'groupshared uint G; uint bump(groupshared uint n) { n++; return G; }',
    ],
  ]);
});

describe('templates', () => {
  check([
    [
      'deduction',
      'put(twice(2)); put2(twice(float2(1, 2))); put(twice<int>(1.9)); put(last(int3(1, 2, 3))); int a[4]; put(size(a));',
      [4, 2, 4, 2, 3, 4],
      'template<typename T> T twice(T x) { return x + x; } template<class T, int N> T last(vector<T, N> v) { return v[N - 1]; } template<typename T, uint N> uint size(T a[N]) { return N; }',
    ],
    [
      'function specialization',
      'put(id<int>()); put(id<float>()); put(kind(1u));',
      [1, 2, 5],
      'template<typename T> int id() { return 1; } template<> int id<float>() { return 2; } template<typename T> int kind(T x) { return 4; } template<> int kind(uint x) { return 5; }',
    ],
    [
      'recursion through specialization',
      'put(Factorial<5>::value); put(sum<4>());',
      [120, 10],
      'template<int N> struct Factorial { static const int value = N * Factorial<N - 1>::value; }; template<> struct Factorial<0> { static const int value = 1; }; template<int N> int sum() { return N + sum<N - 1>(); } template<> int sum<0>() { return 0; }',
    ],
    [
      'partial specialization and substitution failure',
      'put(f(1)); put(f(1.5));',
      [1, 2],
      `template<bool B, typename T = int> struct enable_if {}; template<typename T> struct enable_if<true, T> { using type = T; };
      template<typename A, typename B> struct same { static const bool value = false; }; template<typename A> struct same<A, A> { static const bool value = true; };
      template<typename T> typename enable_if<same<T, int>::value>::type f(T x) { return 1; }
      template<typename T> typename enable_if<!same<T, int>::value>::type f(T x) { return 2; }`,
    ],
    [
      'members, aliases and >>',
      'Box<Box<Pair<int>>> b; b.item.item = int2(8 >> 1, 5); put2(b.get().get()); put(b.item.as<float>());',
      [4, 5, 4],
      'template<typename T> using Pair = vector<T, 2>; template<typename T> struct Box { T item; T get(); template<typename U> U as() { return (U)item; } }; template<typename U> U Box<U>::get() { return item; }',
    ],
  ]);
});

describe('buffers', () => {
  check([
    [
      'constant buffer packing',
      'put(a); put3(b); put2(c); put(d[1]); put(e); put(s.x); put(f);',
      [0, 1, 2, 3, 4, 5, 12, 13, 16, 17],
      'struct S { float x; }; cbuffer C : register(b0) { float a; float3 b; float2 c; float d[2]; float e; S s; float f; };',
    ],
    [
      'matrix orders',
      'put3(c[1]); put3(r[1]); put2(mul(c, float3(1, 1, 1))); put(p[0][1]);',
      [1, 5, 9, 16, 17, 18, 12, 15, 21],
      'cbuffer C { float2x3 c; row_major float2x3 r;\n#pragma pack_matrix(row_major)\nfloat2x2 p; }',
    ],
    ['-Zpr', 'put2(m[1]);', [4, 5], 'float2x2 m;', '-Zpr'],
    [
      'packoffset',
      'put(a); put2(b);',
      [9, 2, 3],
      'cbuffer C { float a : packoffset(c2.y); float2 b : packoffset(c0.z); }',
    ],
    [
      'ConstantBuffer',
      'S copy = C; put(copy.v[1].y); put(C.v[zero + 1].x);',
      [5, 4],
      'struct S { float2 v[2]; }; ConstantBuffer<S> C;',
    ],
    [
      'templated loads and stores',
      'S s = { 1, 2.5, 3 }; Scratch.Store(8, s); put(Scratch.Load<double>(16)); put(Scratch.Load<S>(8).c); put(sizeof(S));',
      [2.5, 3, 24],
      'struct S { int a; double b; uint c; };',
    ],
    [
      'atomics',
      'uint old; Scratch.InterlockedAdd(4, 5); Scratch.InterlockedCompareExchange(4, 5, 9, old); put(old); Scratch.InterlockedMin(4, -1); put(Scratch.Load<int>(4));',
      [5, -1],
    ],
  ]);
});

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
