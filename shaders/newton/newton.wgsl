// Newton's method from every starting point, coloured by the root that it finds.
// The Log pane follows one pixel step by step: hold the mouse button to choose which.

struct Frame {
  mouse: vec4f,
  resolution: vec2f,
  time: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

const ROOTS = 5;
const MOST_STEPS = 32;
const NEAR_ENOUGH = 0.02;
const COLORS = array(
  vec3f(1, 0.42, 0.38), vec3f(1, 0.78, 0.35), vec3f(0.25, 0.8, 0.68), vec3f(0.3, 0.55, 0.98), vec3f(0.72, 0.45, 0.95),
);

fn reciprocal(z: vec2f) -> vec2f {
  return vec2f(z.x, -z.y) / max(dot(z, z), 1e-12);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let watched = select(frame.resolution * vec2f(0.8, 0.3), frame.mouse.xy, frame.mouse.z > 0);
  let logs = all(vec2i(position.xy) == vec2i(watched));

  var roots: array<vec2f, ROOTS>;
  for (var i = 0; i < ROOTS; i++) {
    let angle = radians(360.0 / ROOTS) * f32(i) + 0.3 + 0.05 * frame.time;
    roots[i] = vec2f(cos(angle), sin(angle)) * (1 + 0.15 * sin(0.4 * frame.time * f32(i)));
  }

  var z = (position.xy - frame.resolution / 2) / frame.resolution.y * 2.3;
  for (var count = 0; count < MOST_STEPS; count++) {
    if logs {
      printf("step %d: z = %.2f %+.2fi", count, z.x, z.y);
    }
    // For a polynomial, f' / f is the sum of 1 / (z - root).
    var pull = vec2f(0);
    for (var i = 0; i < ROOTS; i++) {
      let miss = distance(z, roots[i]);
      if miss < NEAR_ENOUGH {
        if logs {
          printf("reached root %d", i);
        }
        // Each step squares the error, so its double logarithm says how much of the last step was needed.
        let spare = saturate(log2(log(2 * miss + 1e-9) / log(2 * NEAR_ENOUGH)));
        let shade = exp(-0.085 * (f32(count) - spare)) * (1.3 - 0.16 * spare);
        return vec4f(COLORS[i] * shade, 1);
      }
      pull += reciprocal(z - roots[i]);
    }
    z -= reciprocal(pull);
  }
  return vec4f(0.03, 0.03, 0.06, 1);
}
