// A bitonic sort of 64 keys by 64 threads in shared memory. Each strand is one key, on its way from left to right.
// Debug the `sort` dispatch to watch `keys` change as the other threads write to it.

struct Frame {
  time: f32,
}

struct Strand {
  @builtin(position) position: vec4f,
  @location(0) color: vec3f,
  @location(1) across: f32,
}

const KEYS = 64u;
const ROUNDS = 21u;
const SEGMENTS = 8u;

// For each round, where each key then is.
alias History = array<array<u32, KEYS>, ROUNDS + 1>;

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage, read_write> recorded: History;
@group(0) @binding(2) var<storage> history: History;

var<workgroup> keys: array<u32, KEYS>;

// Each step can be undone, so no two threads get the same key.
fn shuffled(index: u32, seed: u32) -> u32 {
  var key = (index * 37 + seed * 11 + 5) % KEYS;
  key = ((key ^ (key >> 3)) * 27 + seed) % KEYS;
  return key ^ (key >> 2);
}

@compute @workgroup_size(KEYS)
fn sort(@builtin(local_invocation_index) thread: u32) {
  var key = shuffled(thread, u32(frame.time / 3));
  var finished = 0u;
  recorded[finished][key] = thread;

  // Sorted runs double in length. Neighbouring runs go opposite ways, which is what lets them merge.
  for (var run = 2u; run <= KEYS; run *= 2) {
    for (var stride = run / 2; stride > 0; stride /= 2) {
      keys[thread] = key;
      workgroupBarrier();
      let other = keys[thread ^ stride];
      workgroupBarrier();

      let keepsLesser = ((thread & run) == 0) == ((thread & stride) == 0);
      key = select(max(key, other), min(key, other), keepsLesser);
      finished++;
      recorded[finished][key] = thread;
    }
  }
}

@vertex
fn strand(@builtin(vertex_index) vertex: u32, @builtin(instance_index) key: u32) -> Strand {
  let progress = f32(vertex / 2) / f32(SEGMENTS);
  let last = min(u32(progress), ROUNDS - 1);
  let t = progress - f32(last);
  let places = vec2f(vec2u(history[last][key], history[last + 1][key]));
  let place = mix(places.x, places.y, smoothstep(0, 1, t));

  // Widening along the normal keeps a steep strand as thick as a level one. The unit is the gap between strands.
  const ROUND_WIDTH = 5.4;
  let normal = normalize(vec2f((places.x - places.y) * 6 * t * (1 - t), ROUND_WIDTH));
  let across = f32(vertex % 2) * 2 - 1;
  let p = vec2f(progress * ROUND_WIDTH, place + 2.5) + 0.42 * across * normal;
  let screen = p / vec2f(f32(ROUNDS) * ROUND_WIDTH, f32(KEYS + 4)) * 2 - 1;

  let rank = f32(key) / f32(KEYS);
  let color = mix(mix(vec3f(0.1, 0.75, 0.9), vec3f(0.5, 0.25, 0.9), saturate(3 * rank)),
                  mix(vec3f(1, 0.3, 0.45), vec3f(1, 0.88, 0.4), saturate(3 * rank - 2)), saturate(3 * rank - 1));
  return Strand(vec4f(screen, f32(shuffled(key, 0)) / f32(KEYS), 1), color, across);
}

@fragment
fn shade(part: Strand) -> @location(0) vec4f {
  return vec4f(part.color * (1.05 - 0.6 * part.across * part.across), 1);
}
