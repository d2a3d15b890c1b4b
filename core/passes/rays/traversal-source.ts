import { CANDIDATE, COMMITTED, HEADER, INSTANCE_FLAG, RAY_FLAG, RECORD, TAG_BITS } from './layout.ts';

/**
 * A ray query, in WGSL because that reads better than calls of the builder. It goes through our own front end, and is
 * linked into shaders of any language. `rows` stands for whichever structure the query was started on.
 */
export const TRAVERSAL_SOURCE = /* wgsl */ `
@group(0) @binding(0) var<storage> rows: array<vec4u>;

struct Hit {
  status: u32,
  t: f32,
  barycentrics: vec2f,
  frontFace: bool,
  opaque: bool,
  instanceRow: u32,
  geometry: u32,
  primitive: u32,
}

struct Query {
  flags: u32,
  mask: u32,
  worldOrigin: vec3f,
  worldDirection: vec3f,
  tMin: f32,
  // The ray in the space being walked, and the rows left there.
  origin: vec3f,
  direction: vec3f,
  inverseDirection: vec3f,
  row: u32,
  end: u32,
  // Zero in the top level.
  instanceRow: u32,
  instanceFlags: u32,
  topEnd: u32,
  candidate: Hit,
  committed: Hit,
}

fn point(row: vec4u) -> vec3f { return bitcast<vec3f>(row.xyz); }

fn transformAt(first: u32) -> array<vec4f, 3> {
  return array(bitcast<vec4f>(rows[first]), bitcast<vec4f>(rows[first + 1]), bitcast<vec4f>(rows[first + 2]));
}

fn transformed(m: array<vec4f, 3>, v: vec4f) -> vec3f { return vec3f(dot(m[0], v), dot(m[1], v), dot(m[2], v)); }

fn aim(q: ptr<function, Query>, origin: vec3f, direction: vec3f) {
  q.origin = origin;
  q.direction = direction;
  q.inverseDirection = 1 / select(direction, vec3f(1e-30), abs(direction) < vec3f(1e-30));
}

fn start(q: ptr<function, Query>, flags: u32, mask: u32, origin: vec3f, tMin: f32, direction: vec3f, tMax: f32) {
  *q = Query();
  q.flags = flags;
  q.mask = mask & 0xff;
  q.worldOrigin = origin;
  q.worldDirection = direction;
  q.tMin = tMin;
  q.committed.t = tMax;
  q.row = ${HEADER.rows};
  q.topEnd = rows[0][${HEADER.end}];
  q.end = q.topEnd;
  aim(q, origin, direction);
}

fn abort(q: ptr<function, Query>) {
  q.end = 0;
  q.instanceRow = 0;
}

fn commit(q: ptr<function, Query>, t: f32) {
  if !(t >= q.tMin && t <= q.committed.t) { return; }
  q.committed = q.candidate;
  q.committed.t = t;
  q.committed.status = select(${COMMITTED.procedural}u, ${COMMITTED.triangle}u, q.candidate.status == ${CANDIDATE.triangle});
  if (q.flags & ${RAY_FLAG.acceptFirstHit}) != 0 { abort(q); }
}

fn meetsBox(q: ptr<function, Query>, least: vec3f, greatest: vec3f) -> bool {
  let a = (least - q.origin) * q.inverseDirection;
  let b = (greatest - q.origin) * q.inverseDirection;
  let near = min(a, b);
  let far = max(a, b);
  // Widened by the rounding of the lines above, so that no box hides a hit that its triangle would give.
  return max(max(near.x, near.y), max(near.z, q.tMin)) <= min(min(far.x, far.y), min(far.z, q.committed.t)) * 1.000001;
}

// In the ray's own frame, where it runs along z from the origin.
fn sheared(q: ptr<function, Query>, vertex: vec3f) -> vec3f {
  let size = abs(q.direction);
  var p = vertex - q.origin;
  var d = q.direction;
  if size.x > size.z && size.x >= size.y { p = p.yzx; d = d.yzx; } else if size.y > size.z { p = p.zxy; d = d.zxy; }
  return vec3f(p.xy - d.xy / d.z * p.z, p.z / d.z);
}

// Woop, Benthin and Wald's watertight test. An edge's side is decided by comparing two rounded products, which the
// triangle across the edge compares too; a difference might be fused, and come out otherwise there.
fn meetsTriangle(q: ptr<function, Query>, v0: vec3f, v1: vec3f, v2: vec3f) -> bool {
  let a = sheared(q, v0);
  let b = sheared(q, v1);
  let c = sheared(q, v2);
  let left = vec3f(c.x, a.x, b.x) * vec3f(b.y, c.y, a.y);
  let right = vec3f(c.y, a.y, b.y) * vec3f(b.x, c.x, a.x);
  if any(left < right) && any(left > right) { return false; }
  let weights = left - right;
  let area = weights.x + weights.y + weights.z;
  if area == 0 { return false; }
  let t = dot(weights, vec3f(a.z, b.z, c.z)) / area;
  if !(t > q.tMin && t < q.committed.t) { return false; }

  let clockwise = dot(cross(v1 - v0, v2 - v0), q.direction) < 0;
  let front = clockwise != ((q.instanceFlags & ${INSTANCE_FLAG.frontCounterclockwise}) != 0);
  let culled = (q.flags & select(${RAY_FLAG.cullBackFacing}u, ${RAY_FLAG.cullFrontFacing}u, front)) != 0;
  q.candidate.t = t;
  q.candidate.barycentrics = weights.yz / area;
  q.candidate.frontFace = front;
  return !culled || (q.instanceFlags & ${INSTANCE_FLAG.cullDisable}) != 0;
}

fn isOpaque(q: ptr<function, Query>, byGeometry: bool) -> bool {
  if (q.flags & ${RAY_FLAG.forceOpaque | RAY_FLAG.forceNonOpaque}) != 0 { return (q.flags & ${RAY_FLAG.forceOpaque}) != 0; }
  if (q.instanceFlags & ${INSTANCE_FLAG.forceNonOpaque}) != 0 { return false; }
  return byGeometry || (q.instanceFlags & ${INSTANCE_FLAG.forceOpaque}) != 0;
}

// Whether the primitive is a candidate that the shader must judge.
fn visitPrimitive(q: ptr<function, Query>, isTriangle: bool, first: vec4u, second: vec4u, third: vec4u) -> bool {
  let opaque = isOpaque(q, (third.w & 1) != 0);
  let skipping = select(${RAY_FLAG.skipProcedural}u, ${RAY_FLAG.skipTriangles}u, isTriangle)
    | select(${RAY_FLAG.cullNonOpaque}u, ${RAY_FLAG.cullOpaque}u, opaque);
  if (q.flags & skipping) != 0 { return false; }
  if isTriangle {
    if !meetsTriangle(q, point(first), point(second), point(third)) { return false; }
  } else if !meetsBox(q, point(first), point(second)) { return false; }

  q.candidate.status = select(${CANDIDATE.procedural}u, ${CANDIDATE.triangle}u, isTriangle);
  q.candidate.opaque = opaque;
  q.candidate.instanceRow = q.instanceRow;
  q.candidate.geometry = third.w >> 1;
  q.candidate.primitive = second.w;
  if !(isTriangle && opaque) { return true; }
  commit(q, q.candidate.t);
  return false;
}

fn proceed(q: ptr<function, Query>) -> bool {
  loop {
    if q.row >= q.end {
      if q.instanceRow == 0 { break; }
      q.row = q.instanceRow + ${RECORD.instance.rows};
      q.end = q.topEnd;
      q.instanceRow = 0;
      aim(q, q.worldOrigin, q.worldDirection);
      continue;
    }
    let row = q.row;
    let first = rows[row];
    let second = rows[row + 1];
    let tag = first.w & ${2 ** TAG_BITS - 1};
    if tag == ${RECORD.box.tag} {
      q.row += select(max(first.w >> ${TAG_BITS}, 1), ${RECORD.box.rows}u, meetsBox(q, point(first), point(second)));
    } else if tag != ${RECORD.instance.tag} {
      q.row += ${RECORD.triangle.rows};
      if visitPrimitive(q, tag == ${RECORD.triangle.tag}, first, second, rows[row + 2]) { return true; }
    } else if (first.y & q.mask) != 0 && q.instanceRow == 0 {
      q.instanceRow = row;
      q.instanceFlags = first.y >> 8;
      q.row = second.y;
      q.end = second.z;
      let toObject = transformAt(row + 2);
      aim(q, transformed(toObject, vec4f(q.worldOrigin, 1)), transformed(toObject, vec4f(q.worldDirection, 0)));
    } else {
      q.row += ${RECORD.instance.rows};
    }
  }
  return false;
}

fn status(q: ptr<function, Query>, hit: Hit) -> u32 { return hit.status; }
fn rayT(q: ptr<function, Query>, hit: Hit) -> f32 { return hit.t; }
fn barycentrics(q: ptr<function, Query>, hit: Hit) -> vec2f { return hit.barycentrics; }
fn frontFace(q: ptr<function, Query>, hit: Hit) -> bool { return hit.frontFace; }
fn proceduralNonOpaque(q: ptr<function, Query>, hit: Hit) -> bool { return !hit.opaque; }
fn geometryIndex(q: ptr<function, Query>, hit: Hit) -> u32 { return hit.geometry; }
fn primitiveIndex(q: ptr<function, Query>, hit: Hit) -> u32 { return hit.primitive; }
fn instanceId(q: ptr<function, Query>, hit: Hit) -> u32 { return rows[hit.instanceRow].x; }
fn instanceContribution(q: ptr<function, Query>, hit: Hit) -> u32 { return rows[hit.instanceRow].z; }
fn instanceIndex(q: ptr<function, Query>, hit: Hit) -> u32 { return rows[hit.instanceRow + 1].x; }
fn worldToObject(q: ptr<function, Query>, hit: Hit) -> array<vec4f, 3> { return transformAt(hit.instanceRow + 2); }
fn objectToWorld(q: ptr<function, Query>, hit: Hit) -> array<vec4f, 3> { return transformAt(hit.instanceRow + 5); }
fn worldRayOrigin(q: ptr<function, Query>, hit: Hit) -> vec3f { return q.worldOrigin; }
fn worldRayDirection(q: ptr<function, Query>, hit: Hit) -> vec3f { return q.worldDirection; }
fn rayTMin(q: ptr<function, Query>, hit: Hit) -> f32 { return q.tMin; }
fn rayFlags(q: ptr<function, Query>, hit: Hit) -> u32 { return q.flags; }

fn objectRayOrigin(q: ptr<function, Query>, hit: Hit) -> vec3f {
  return transformed(worldToObject(q, hit), vec4f(q.worldOrigin, 1));
}

fn objectRayDirection(q: ptr<function, Query>, hit: Hit) -> vec3f {
  return transformed(worldToObject(q, hit), vec4f(q.worldDirection, 0));
}
`;
