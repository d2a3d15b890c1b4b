struct Frame { viewProjection: mat4x4f, resolution: vec2f }
@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var albedo: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

struct Surface {
  @builtin(position) position: vec4f,
  @location(0) world: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
}

@vertex fn vertexMain(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> Surface {
  let world = position * 1.6;
  return Surface(frame.viewProjection * vec4f(world, 1), world, normal, uv * vec2f(3, 1));
}

@fragment fn pixelMain(surface: Surface) -> @location(0) vec4f {
  let base = textureSample(albedo, bilinear, surface.uv).rgb;
  let detail = textureSample(albedo, bilinear, surface.uv * 7).r;
  let normal = normalize(surface.normal);
  let toEye = normalize(vec3f(1.5, 1.3, 2.2) - surface.world);
  var color = base * 0.1;
  for (var i = 0; i < 4; i++) {
    let toLight = normalize(vec3f(f32(2 * i - 3), 3, f32(2 - i)) - surface.world);
    let shine = pow(saturate(dot(normal, normalize(toLight + toEye))), 32);
    color += 0.25 * base * saturate(dot(normal, toLight)) + 0.3 * detail * shine;
  }
  return vec4f(color, 1);
}
