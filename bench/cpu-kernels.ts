/** Kernels for the CPU engine, each with a twin written by hand in JavaScript that must give the same bits. */
export interface CpuKernel {
  readonly name: string;
  /** Reads `source` and writes `result`. WgslExec misreads a workgroup size that lacks any of its three numbers. */
  readonly wgsl: string;
  readonly workgroupSize: number;
  /** The usual number of threads. */
  readonly threads: number;
  readonly byHand: (source: Float32Array, result: Float32Array) => void;
}

const f = Math.fround;
const BUFFERS = `
  @group(0) @binding(0) var<storage> source: array<f32>;
  @group(0) @binding(1) var<storage, read_write> result: array<f32>;`;

const mandelbrot: CpuKernel = {
  name: 'Mandelbrot',
  workgroupSize: 64,
  threads: 1 << 14,
  wgsl: `${BUFFERS}
    @compute @workgroup_size(64, 1, 1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let c = vec2f(f32(id.x % 128u), f32((id.x >> 7u) % 128u)) / 48.0 - vec2f(2.0, 1.25);
      var z = vec2f(0.0);
      var i = 0;
      while (i < 256 && dot(z, z) < 4.0) { z = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c; i++; }
      result[id.x] = f32(i);
    }`,
  byHand(_, result) {
    for (let id = 0; id < result.length; id++) {
      const cx = f(f((id & 127) / 48) - 2);
      const cy = f(f(((id >> 7) & 127) / 48) - 1.25);
      let x = 0;
      let y = 0;
      let i = 0;
      for (; i < 256 && f(f(x * x) + f(y * y)) < 4; i++) {
        const next = f(f(f(x * x) - f(y * y)) + cx);
        y = f(f(f(2 * x) * y) + cy);
        x = next;
      }
      result[id] = i;
    }
  },
};

function dot(ax: number, ay: number, az: number, bx: number, by: number, bz: number): number {
  return f(f(f(ax * bx) + f(ay * by)) + f(az * bz));
}

const length = (x: number, y: number, z: number): number => f(Math.sqrt(dot(x, y, z, x, y, z)));

function scene(x: number, y: number, z: number): number {
  const ball = f(length(x, y, f(z - 3)) - 1);
  const bx = f(Math.abs(f(x - 1.5)) - 0.5);
  const by = f(Math.abs(y) - 0.5);
  const bz = f(Math.abs(f(z - 4)) - 0.5);
  return Math.min(Math.min(ball, length(Math.max(bx, 0), Math.max(by, 0), Math.max(bz, 0))), f(y + 1));
}

const rayMarching: CpuKernel = {
  name: 'Ray marching',
  workgroupSize: 64,
  threads: 1 << 14,
  wgsl: `${BUFFERS}
    fn scene(p: vec3f) -> f32 {
      let ball = length(p - vec3f(0, 0, 3)) - 1;
      let box = length(max(abs(p - vec3f(1.5, 0, 4)) - 0.5, vec3f(0.0)));
      return min(min(ball, box), p.y + 1);
    }
    @compute @workgroup_size(64, 1, 1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let ray = vec3f(vec2f(f32(id.x % 128u), f32((id.x >> 7u) % 128u)) / 64.0 - 1.0, 1.0);
      let direction = ray / length(ray);
      var t = 0.0;
      for (var i = 0; i < 96; i++) {
        let d = scene(direction * t);
        if (d < 0.0009765625 || t > 40) { break; }
        t += d;
      }
      result[id.x] = t;
    }`,
  byHand(_, result) {
    for (let id = 0; id < result.length; id++) {
      const u = (id & 127) / 64 - 1;
      const v = ((id >> 7) & 127) / 64 - 1;
      const size = length(u, v, 1);
      const x = f(u / size);
      const y = f(v / size);
      const z = f(1 / size);
      let t = 0;
      for (let i = 0; i < 96; i++) {
        const d = scene(f(x * t), f(y * t), f(z * t));
        if (d < 0.0009765625 || t > 40) break;
        t = f(t + d);
      }
      result[id] = t;
    }
  },
};

const reduction: CpuKernel = {
  name: 'Reduction',
  workgroupSize: 256,
  threads: 1 << 18,
  wgsl: `${BUFFERS}
    var<workgroup> sums: array<f32, 256>;
    @compute @workgroup_size(256, 1, 1)
    fn main(@builtin(local_invocation_index) local: u32, @builtin(workgroup_id) group: vec3u) {
      sums[local] = source[group.x * 256 + local];
      workgroupBarrier();
      for (var stride = 128u; stride > 0; stride >>= 1) {
        if (local < stride) { sums[local] += sums[local + stride]; }
        workgroupBarrier();
      }
      if (local == 0) { result[group.x] = sums[0]; }
    }`,
  byHand: (source, result) => reduce(source, result, () => 256),
};

/** `visited` says how many threads of a group are tested against each stride. */
function reduce(source: Float32Array, result: Float32Array, visited: (stride: number) => number): void {
  const sums = new Float32Array(256);
  for (let group = 0; group < source.length / 256; group++) {
    for (let local = 0; local < 256; local++) sums[local] = source[group * 256 + local];
    for (let stride = 128; stride > 0; stride >>= 1) {
      for (let local = 0, end = visited(stride); local < end; local++) {
        if (local < stride) sums[local] = f(sums[local] + sums[local + stride]);
      }
    }
    result[group] = sums[0];
  }
}

/** A harder comparison: the twin knows which threads have nothing to do. */
const prunedReduction: CpuKernel = {
  ...reduction,
  name: 'Reduction, idle skipped',
  byHand: (source, result) => reduce(source, result, (stride) => stride),
};

/** What a textured mesh's pixels do, with `source` as a 128 by 128 texture. A rasterizer is not a kernel. */
const texturing: CpuKernel = {
  name: 'Texturing',
  workgroupSize: 64,
  threads: 1 << 16,
  wgsl: `${BUFFERS}
    fn texel(x: u32, y: u32) -> f32 { return source[(y & 127) * 128 + (x & 127)]; }
    fn blend(a: f32, b: f32, t: f32) -> f32 { return a + (b - a) * t; }
    @compute @workgroup_size(64, 1, 1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let pixel = vec2f(f32(id.x % 256u), f32((id.x >> 8u) % 256u));
      var uv = pixel * 64 / (pixel.y + 32);
      var total = 0.0;
      for (var octave = 0; octave < 4; octave++) {
        let at = vec2u(uv);
        let part = uv - vec2f(at);
        let upper = blend(texel(at.x, at.y), texel(at.x + 1, at.y), part.x);
        let lower = blend(texel(at.x, at.y + 1), texel(at.x + 1, at.y + 1), part.x);
        total = total * 2 + blend(upper, lower, part.y);
        uv *= 2;
      }
      result[id.x] = total;
    }`,
  byHand(source, result) {
    for (let id = 0; id < result.length; id++) {
      const row = (id >> 8) & 255;
      let u = f(((id & 255) * 64) / (row + 32));
      let v = f((row * 64) / (row + 32));
      let total = 0;
      for (let octave = 0; octave < 4; octave++) {
        const x = u | 0;
        const y = v | 0;
        const upper = blend(texel(source, x, y), texel(source, x + 1, y), f(u - x));
        const lower = blend(texel(source, x, y + 1), texel(source, x + 1, y + 1), f(u - x));
        total = f(f(total * 2) + blend(upper, lower, f(v - y)));
        u = f(u * 2);
        v = f(v * 2);
      }
      result[id] = total;
    }
  },
};

const texel = (source: Float32Array, x: number, y: number): number => source[(y & 127) * 128 + (x & 127)];
const blend = (a: number, b: number, t: number): number => f(a + f(f(b - a) * t));

/** Four balls in a row under a bright sky, in grey. */
const pathTracer: CpuKernel = {
  name: 'Path tracer',
  workgroupSize: 64,
  threads: 1 << 14,
  wgsl: `${BUFFERS}
    fn scramble(state: u32) -> u32 {
      let a = state ^ (state << 13u);
      let b = a ^ (a >> 17u);
      return b ^ (b << 5u);
    }
    @compute @workgroup_size(64, 1, 1) fn main(@builtin(global_invocation_id) id: vec3u) {
      var state = id.x % 16384u + 1u;
      var total = 0.0;
      for (var path = 0; path < 8; path++) {
        var origin = vec3f(0.0);
        var ray = vec3f(f32(id.x % 128u) / 64.0 - 1.0, f32((id.x >> 7u) % 128u) / 128.0 - 0.5, 1.0);
        var carried = 1.0;
        for (var bounce = 0; bounce < 4; bounce++) {
          let direction = ray / length(ray);
          var nearest = 64.0;
          var centre = 0.0;
          for (var x = -3.0; x < 4.0; x += 2.0) {
            let offset = origin - vec3f(x, 0.0, 3.0);
            let b = dot(offset, direction);
            let h = b * b - dot(offset, offset) + 1.0;
            if (h > 0.0) {
              let t = -b - sqrt(h);
              if (t > 0.015625 && t < nearest) { nearest = t; centre = x; }
            }
          }
          if (nearest == 64.0) { total += carried * (direction.y + 1.0); break; }
          origin += direction * nearest;
          state = scramble(state);
          let jitter = vec3f(f32(state & 255u), f32((state >> 8u) & 255u), f32(state >> 24u)) / 256.0 - 0.5;
          ray = origin - vec3f(centre, 0.0, 3.0) + jitter;
          carried *= 0.75;
        }
      }
      result[id.x] = total;
    }`,
  byHand(_, result) {
    for (let id = 0; id < result.length; id++) {
      let state = (id & 16383) + 1;
      let total = 0;
      for (let path = 0; path < 8; path++) {
        let ox = 0;
        let oy = 0;
        let oz = 0;
        let rx = (id & 127) / 64 - 1;
        let ry = ((id >> 7) & 127) / 128 - 0.5;
        let rz = 1;
        let carried = 1;
        for (let bounce = 0; bounce < 4; bounce++) {
          const size = length(rx, ry, rz);
          const dx = f(rx / size);
          const dy = f(ry / size);
          const dz = f(rz / size);
          let nearest = 64;
          let centre = 0;
          for (let x = -3; x < 4; x += 2) {
            const px = f(ox - x);
            const pz = f(oz - 3);
            const b = dot(px, oy, pz, dx, dy, dz);
            const h = f(f(f(b * b) - dot(px, oy, pz, px, oy, pz)) + 1);
            if (h <= 0) continue;
            const t = f(-b - f(Math.sqrt(h)));
            if (t > 0.015625 && t < nearest) {
              nearest = t;
              centre = x;
            }
          }
          if (nearest === 64) {
            total = f(total + f(carried * f(dy + 1)));
            break;
          }
          ox = f(ox + f(dx * nearest));
          oy = f(oy + f(dy * nearest));
          oz = f(oz + f(dz * nearest));
          state ^= state << 13;
          state ^= state >>> 17;
          state ^= state << 5;
          rx = f(f(ox - centre) + ((state & 255) / 256 - 0.5));
          ry = f(oy + (((state >>> 8) & 255) / 256 - 0.5));
          rz = f(f(oz - 3) + ((state >>> 24) / 256 - 0.5));
          carried = f(carried * 0.75);
        }
      }
      result[id] = total;
    }
  },
};

export const CPU_KERNELS = [mandelbrot, rayMarching, reduction, prunedReduction, texturing, pathTracer];
