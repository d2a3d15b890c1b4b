/** Kernels for the CPU engine, each with a twin written by hand in JavaScript that must give the same bits. */
export interface CpuKernel {
  readonly name: string;
  /** Reads `source` and writes `result`. */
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
  threads: 1 << 16,
  wgsl: `${BUFFERS}
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      let c = vec2f(f32(id.x % 256), f32(id.x / 256 % 256)) / 96 - vec2f(2, 1.25);
      var z = vec2f();
      var i = 0;
      for (; i < 256 && dot(z, z) < 4; i++) { z = vec2f(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c; }
      result[id.x] = f32(i);
    }`,
  byHand(_, result) {
    for (let id = 0; id < result.length; id++) {
      const cx = f(f((id & 255) / 96) - 2);
      const cy = f(f(((id >> 8) & 255) / 96) - 1.25);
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

function length(x: number, y: number, z: number): number {
  return f(Math.sqrt(f(f(f(x * x) + f(y * y)) + f(z * z))));
}

function scene(x: number, y: number, z: number): number {
  const ball = f(length(x, y, f(z - 3)) - 1);
  const [bx, by, bz] = [f(Math.abs(f(x - 1.5)) - 0.5), f(Math.abs(y) - 0.5), f(Math.abs(f(z - 4)) - 0.5)];
  return Math.min(Math.min(ball, length(Math.max(bx, 0), Math.max(by, 0), Math.max(bz, 0))), f(y + 1));
}

const rayMarching: CpuKernel = {
  name: 'Ray marching',
  workgroupSize: 64,
  threads: 1 << 16,
  wgsl: `${BUFFERS}
    fn scene(p: vec3f) -> f32 {
      let ball = length(p - vec3f(0, 0, 3)) - 1;
      let box = length(max(abs(p - vec3f(1.5, 0, 4)) - 0.5, vec3f()));
      return min(min(ball, box), p.y + 1);
    }
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      let ray = vec3f(vec2f(f32(id.x % 256), f32(id.x / 256 % 256)) / 128 - 1, 1);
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
      const [u, v] = [(id & 255) / 128 - 1, ((id >> 8) & 255) / 128 - 1];
      const size = length(u, v, 1);
      const [x, y, z] = [f(u / size), f(v / size), f(1 / size)];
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
  threads: 1 << 19,
  wgsl: `${BUFFERS}
    var<workgroup> sums: array<f32, 256>;
    @compute @workgroup_size(256)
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
  name: 'Reduction, idle threads skipped by hand',
  byHand: (source, result) => reduce(source, result, (stride) => stride),
};

export const CPU_KERNELS = [mandelbrot, rayMarching, reduction, prunedReduction];
