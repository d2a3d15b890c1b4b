// Gerstner waves: each point of the water moves in a circle, which sharpens the crests and flattens the troughs.
// There is no vertex buffer. Each instance is one row of the grid, drawn as a strip of triangles.

struct Frame {
  resolution: vec2f,
  time: f32,
}

struct Look {
  waterColor: vec3f,
  steepness: f32,
}

struct Water {
  @builtin(position) position: vec4f,
  @location(0) rest: vec2f,
  @location(1) world: vec3f,
}

struct Swell {
  offset: vec3f,
  normal: vec3f,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> look: Look;

const GRID = vec2f(96, 64);
const EYE = vec3f(0, 1.7, 0);
const FOCAL_LENGTH = 1.1;
const HORIZON = 0.14;
const TO_SUN = normalize(vec3f(0.3, 0.11, 1));

// The longest `waves` waves at a point. Those too short to see from the eye fade out.
fn swellAt(rest: vec2f, waves: i32) -> Swell {
  var swell = Swell(vec3f(0), vec3f(0, 1, 0));
  var frequency = 0.75;
  for (var i = 0; i < waves; i++) {
    let heading = 1.3 * sin(2.4 * f32(i) + 0.4);
    let direction = vec2f(sin(heading), cos(heading));
    let phase = frequency * dot(direction, rest) + 1.3 * sqrt(frequency) * frame.time + f32(i * i);
    let slope = 0.15 * look.steepness * exp(-0.006 * frequency * rest.y - 0.012 * rest.y);
    swell.offset += slope / frequency * vec3f(direction * cos(phase), sin(phase)).xzy;
    swell.normal -= slope * vec3f(direction * cos(phase), 0.5 * sin(phase)).xzy;
    frequency *= 1.36;
  }
  return swell;
}

fn sky(direction: vec3f) -> vec3f {
  let toSun = distance(direction, TO_SUN);
  var color = mix(vec3f(1.1, 0.5, 0.28), vec3f(0.05, 0.16, 0.38), 1 - exp(-7 * abs(direction.y)));
  color += vec3f(1.6, 0.8, 0.25) * exp(-8 * toSun);
  return color + vec3f(14, 9, 4) * (1 - smoothstep(0.025, 0.034, toSun));
}

fn develop(color: vec3f) -> vec4f {
  return vec4f(pow(saturate(1 - exp(-color)), vec3f(0.55)), 1);
}

@vertex
fn raise(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> Water {
  // Rows are spaced evenly on the screen, so the detail goes where it can be seen.
  let cell = vec2f(vec2u(vertex / 2, row + vertex % 2)) / GRID;
  let aspect = frame.resolution.x / frame.resolution.y;
  let depth = 1 / mix(0.5, 0.002, cell.y);
  let rest = vec2f((cell.x - 0.5) * (aspect * depth + 1.5), depth);

  let world = vec3f(rest.x, 0, rest.y) + swellAt(rest, 5).offset;
  let seen = world - EYE;
  let screen = (seen.xy * FOCAL_LENGTH + vec2f(0, HORIZON * seen.z)) * vec2f(2 / aspect, 2);
  return Water(vec4f(screen, seen.z - 0.5, seen.z), rest, world);
}

@fragment
fn shade(water: Water) -> @location(0) vec4f {
  let normal = normalize(swellAt(water.rest, 13).normal);
  let view = normalize(water.world - EYE);
  let fresnel = 0.02 + 0.98 * pow(saturate(1 + dot(view, normal)), 5);

  // Light shines through the crests.
  let body = vec3f(0.003, 0.02, 0.045) + look.waterColor * 0.35 * smoothstep(-0.25, 0.6, water.world.y);
  return develop(mix(body, sky(reflect(view, normal)), fresnel));
}

@fragment
fn backdrop(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let p = (position.xy - frame.resolution / 2) / frame.resolution.y;
  return develop(sky(normalize(vec3f(p.x, -p.y - HORIZON, FOCAL_LENGTH))));
}
