// The Gray-Scott model: one chemical feeds on another, and both spread. Each frame starts from the last one's result.
// `react` runs several times a frame, with `before` and `after` bound to two textures in turn.
// Hold the mouse button to wipe a patch clean, and nudge `feed` and `kill` to get spots or stripes.

struct Frame {
  mouse: vec4f,
  resolution: vec2f,
  frame: u32,
}

struct Chemistry {
  feed: f32,
  kill: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> chemistry: Chemistry;
@group(0) @binding(2) var before: texture_2d<f32>;
@group(0) @binding(3) var after: texture_storage_2d<rgba32float, write>;
@group(0) @binding(4) var blend: sampler;

// x is the food and y the eater. The dish wraps round at its edges.
fn amounts(cell: vec2i) -> vec2f {
  let size = vec2i(textureDimensions(before));
  return textureLoad(before, (cell + size) % size, 0).xy;
}

fn firstAmounts(cell: vec2u) -> vec2f {
  let patchOf = cell / 5;
  var bits = (patchOf.x * 7919 + patchOf.y * 104729 + 1) * 0x9e3779b1;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
  return select(vec2f(1, 0), vec2f(0.5, 0.3), (bits >> 24) < 30);
}

@compute @workgroup_size(8, 8)
fn react(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  let here = amounts(cell);
  var around = vec2f(0);
  var side = vec2i(1, 0);
  for (var turn = 0; turn < 4; turn++) {
    let next = vec2i(-side.y, side.x);
    around += 0.2 * amounts(cell + side) + 0.05 * amounts(cell + side + next);
    side = next;
  }

  let eaten = here.x * here.y * here.y;
  let spread = (around - here) * vec2f(0.8, 0.4);
  let change = spread + vec2f(chemistry.feed * (1 - here.x) - eaten, eaten - (chemistry.feed + chemistry.kill) * here.y);
  var result = saturate(here + 1.3 * change);

  let pointer = frame.mouse.xy / frame.resolution * vec2f(textureDimensions(before));
  if frame.mouse.z > 0 && distance(vec2f(cell), pointer) < 10 {
    result = vec2f(1, 0);
  }
  if frame.frame == 0 {
    result = firstAmounts(id.xy);
  }
  textureStore(after, cell, vec4f(result, 0, 1));
}

fn heightAt(uv: vec2f) -> f32 {
  return textureSampleLevel(before, blend, uv, 0).y;
}

// Lights the eater's concentration as if it were a relief.
@fragment
fn show(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let uv = position.xy / frame.resolution;
  let texel = vec3f(1 / vec2f(textureDimensions(before)), 0);
  let slope = vec2f(heightAt(uv + texel.xz) - heightAt(uv - texel.xz), heightAt(uv + texel.zy) - heightAt(uv - texel.zy));
  let light = saturate(dot(normalize(vec3f(-4 * slope, 1)), normalize(vec3f(-0.5, -0.6, 0.7))));

  let height = heightAt(uv);
  let coral = mix(vec3f(1, 0.33, 0.4), vec3f(1, 0.72, 0.36), saturate(uv.x - 0.6 * uv.y + 0.3));
  let water = mix(vec3f(0.02, 0.1, 0.2), vec3f(0.03, 0.3, 0.4), smoothstep(0, 0.16, height));
  return vec4f(mix(water, coral, smoothstep(0.15, 0.22, height)) * (0.45 + 0.7 * light) + 0.25 * pow(light, 30), 1);
}
