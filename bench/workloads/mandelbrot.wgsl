struct Frame { viewProjection: mat4x4f, resolution: vec2f }
@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage, read_write> result: array<f32>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let c = (2 * vec2f(id.xy) - frame.resolution) / frame.resolution.y - vec2f(0.6, 0);
  var z = vec2f();
  var turns = 0u;
  while (turns < 256 && dot(z, z) < 4) {
    z = vec2f(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    turns++;
  }
  result[id.y * u32(frame.resolution.x) + id.x] = f32(turns);
}
