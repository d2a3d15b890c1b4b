struct Frame { viewProjection: mat4x4f, resolution: vec2f }
struct Sphere { center: vec3f, radius: f32, color: vec3f, glow: f32 }
struct Hit { distance: f32, found: u32 }
@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage> spheres: array<Sphere>;
@group(0) @binding(2) var<storage, read_write> result: array<vec4f>;

fn random(state: ptr<function, u32>) -> f32 {
  *state = *state * 747796405 + 2891336453;
  let word = ((*state >> ((*state >> 28) + 4)) ^ *state) * 277803737;
  return f32(word >> 8) / 16777216;
}

fn onSphere(state: ptr<function, u32>) -> vec3f {
  let z = 2 * random(state) - 1;
  let angle = 6.2831853 * random(state);
  return vec3f(sqrt(1 - z * z) * vec2f(cos(angle), sin(angle)), z);
}

fn nearest(origin: vec3f, direction: vec3f) -> Hit {
  var hit = Hit(1e9, 0);
  for (var i = 0u; i < 6; i++) {
    let offset = origin - spheres[i].center;
    let radius = spheres[i].radius;
    let b = dot(offset, direction);
    let h = b * b - dot(offset, offset) + radius * radius;
    if (h < 0) { continue; }
    let t = -b - sqrt(h);
    if (t > 0.01 && t < hit.distance) { hit = Hit(t, i); }
  }
  return hit;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let pixel = id.y * u32(frame.resolution.x) + id.x;
  var state = pixel * 9781 + 1;
  let uv = (2 * vec2f(id.xy) - frame.resolution) / frame.resolution.y;
  var total = vec3f();
  for (var path = 0; path < 2; path++) {
    var origin = vec3f();
    var direction = normalize(vec3f(uv.x, -uv.y, 1.6));
    var carried = vec3f(1);
    for (var bounce = 0; bounce < 4; bounce++) {
      let hit = nearest(origin, direction);
      if (hit.distance >= 1e9) {
        total += carried * mix(vec3f(1), vec3f(0.4, 0.6, 1), saturate(direction.y));
        break;
      }
      let sphere = spheres[hit.found];
      origin += direction * hit.distance;
      total += carried * sphere.glow;
      carried *= sphere.color;
      direction = normalize((origin - sphere.center) / sphere.radius + 0.99 * onSphere(&state));
    }
  }
  result[pixel] = vec4f(total / 2, 1);
}
