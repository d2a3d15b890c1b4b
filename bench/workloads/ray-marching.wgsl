struct Frame { viewProjection: mat4x4f, resolution: vec2f }
@group(0) @binding(0) var<uniform> frame: Frame;

@vertex fn vertexMain(@builtin(vertex_index) id: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(id & 1, id >> 1)) * 4 - 1, 0, 1);
}

fn roundBox(p: vec3f, size: vec3f, radius: f32) -> f32 {
  let q = abs(p) - size;
  return length(max(q, vec3f())) + min(max(q.x, max(q.y, q.z)), 0) - radius;
}

fn blend(a: f32, b: f32, k: f32) -> f32 {
  let h = saturate(0.5 + 0.5 * (b - a) / k);
  return mix(b, a, h) - k * h * (1 - h);
}

fn scene(p: vec3f) -> f32 {
  let ball = length(p - vec3f(-0.6, 0, 3)) - 0.8;
  let box = roundBox(p - vec3f(0.7, -0.3, 3), vec3f(0.5), 0.1);
  return min(blend(ball, box, 0.4), p.y + 1);
}

@fragment fn pixelMain(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let uv = (2 * position.xy - frame.resolution) / frame.resolution.y;
  let direction = normalize(vec3f(uv.x, -uv.y, 1.6));
  var t = 0.0;
  for (var i = 0; i < 64; i++) {
    let d = scene(direction * t);
    if (d < 0.002 || t > 20) { break; }
    t += d;
  }
  if (t > 20) { return vec4f(0.5, 0.7, 1 - 0.3 * direction.y, 1); }
  let p = direction * t;
  let e = vec2f(0.01, 0);
  let normal = normalize(vec3f(scene(p + e.xyy), scene(p + e.yxy), scene(p + e.yyx)) - scene(p));
  let light = saturate(dot(normal, vec3f(0.48, 0.8, -0.36)));
  return vec4f(sqrt(vec3f(0.9, 0.6, 0.4) * light + 0.05) * exp(-0.05 * t), 1);
}
