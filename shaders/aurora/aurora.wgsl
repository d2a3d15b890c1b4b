// Northern lights over a lake. All the randomness comes from one small texture of noise:
// put a picture of your own in its place in the Resources pane, and the curtains change.

struct Frame {
  resolution: vec2f,
  time: f32,
}

struct Look {
  lowColor: vec3f,
  brightness: f32,
  highColor: vec3f,
  speed: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> look: Look;
@group(0) @binding(2) var grain: texture_2d<f32>;
@group(0) @binding(3) var wrap: sampler;

const SHORE = -0.24;

// Easing the position within a texel turns one bilinear sample into smooth noise.
fn noise(p: vec2f) -> vec4f {
  let eased = floor(p) + smoothstep(vec2f(0), vec2f(1), fract(p));
  return textureSampleLevel(grain, wrap, (eased + 0.5) / vec2f(textureDimensions(grain)), 0);
}

fn curtain(p: vec2f, layer: f32) -> vec3f {
  let drift = frame.time * look.speed;
  let sway = noise(vec2f(1.7 * p.x + 9 * layer, drift + 5 * layer));
  let hem = 0.1 * layer - 0.06 + 0.11 * sin(2.4 * p.x + 2.2 * layer + 0.4 * drift) + 0.12 * sway.x;
  let height = p.y - hem;

  // The rays lean together, as parallel lines do when seen from below.
  let along = p.x * (1 + 0.45 * p.y) + 0.2 * sway.y;
  let rays = 0.65 * noise(vec2f(19 * along, 2 * drift + layer)).z + 0.35 * noise(vec2f(71 * along, 3 * drift)).w;
  let glow = smoothstep(-0.03, 0.025, height) * exp(-max(height, 0) * (13 - 9 * rays));
  let color = mix(look.lowColor, look.highColor, smoothstep(0.02, 0.24, height));
  return color * (glow * (0.35 + rays) + 0.05 * exp(-7 * abs(height))) * (0.2 + sway.z) / (1 + 0.5 * layer);
}

fn stars(p: vec2f) -> f32 {
  let star = textureLoad(grain, vec2u(floor(p * 34) + 1024) % textureDimensions(grain), 0);
  let offset = fract(p * 34) - 0.2 - 0.6 * star.xy;
  return pow(star.z, 9) * exp(-220 * dot(offset, offset));
}

fn landscape(p: vec2f) -> vec3f {
  var color = mix(vec3f(0.008, 0.035, 0.06), vec3f(0.002, 0.003, 0.02), smoothstep(SHORE, 0.35, p.y)) + stars(p);
  for (var layer = 0; layer < 3; layer++) {
    color += look.brightness * curtain(p, f32(layer));
  }
  let crags = 0.11 * noise(vec2f(4 * p.x, 3)).x + 0.035 * noise(vec2f(13 * p.x, 7)).x + 0.009 * noise(vec2f(47 * p.x, 1)).x;
  let below = SHORE + crags * (0.45 + abs(p.x)) - p.y;
  return mix(color, vec3f(0.002, 0.006, 0.012), saturate(below * frame.resolution.y));
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let p = (position.xy - frame.resolution / 2) / frame.resolution.y * vec2f(1, -1);

  // The lake shows the same landscape upside down, pushed about by ripples.
  let depth = max(SHORE - p.y, 0);
  let ripple = noise(vec2f(9 * p.x + frame.time, 9 / (depth + 0.08))).xy - 0.5;
  let color = landscape(vec2f(p.x, p.y + 2.6 * depth) + ripple * depth * 0.2) * select(1.0, 0.45, depth > 0);
  return vec4f(pow(saturate(1 - exp(-color)), vec3f(1 / 2.2)), 1);
}
