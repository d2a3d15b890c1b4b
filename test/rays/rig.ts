/** One pipeline that casts whatever rays a test lists, so that a device compiles it once for many tests. */
import { runFrames } from '../../core/api/frames.ts';
import { prepareProject } from '../../core/compile/complete/prepare.ts';
import { createLocalCompiler } from '../../core/compile/local-compiler.ts';
import { Sources } from '../../core/compile/sources.ts';
import { Player } from '../../core/frame/player.ts';
import { fromBase64, toBase64 } from '../../core/project/bytes.ts';
import { type ENGINES, engineNamed, projectOf } from '../support/projects.ts';

export type EngineName = (typeof ENGINES)[number];

export const SOURCE = `struct Job { float3 origin; float tMin; float3 direction; float tMax; float flags, mask, offset, stride, miss, verdict, bounces, calls, callee; };
struct Seen { float t, primitive, instance, geometry, id, kind, flags, u, v, anyHits, rays, calls, tag, verdict, bounces; };
struct Depth { float left, total; };
struct Other { uint value; };
RaytracingAccelerationStructure Scene : register(t0);
StructuredBuffer<Job> Jobs : register(t1);
RWStructuredBuffer<Seen> Results : register(u0);
cbuffer Local : register(b0, space1) { uint tag; };
[shader("raygeneration")] void Cast() {
  Job job = Jobs[DispatchRaysIndex().x];
  RayDesc ray = { job.origin, job.tMin, job.direction, job.tMax };
  Seen seen = (Seen)0;
  seen.verdict = job.verdict;
  seen.bounces = job.bounces;
  TraceRay(Scene, job.flags, job.mask, job.offset, job.stride, job.miss, ray, seen);
  Depth depth = { job.calls, 0 };
  if (job.calls > 0) CallShader(job.callee, depth);
  seen.calls = depth.total;
  Results[DispatchRaysIndex().x] = seen;
}
[shader("miss")] void Sky(inout Seen seen) { seen.t = -1; seen.flags = RayFlags(); seen.tag = tag; }
[shader("miss")] void Stranger(inout Other other) { other.value = 0; }
[shader("anyhit")] void Judge(inout Seen seen, BuiltInTriangleIntersectionAttributes hit) {
  seen.anyHits++;
  if (seen.verdict == 1) IgnoreHit();
  if (seen.verdict == 2) AcceptHitAndEndSearch();
}
[shader("closesthit")] void Surface(inout Seen seen, BuiltInTriangleIntersectionAttributes hit) {
  float left = seen.bounces - 1;
  if (left >= 0) {
    RayDesc again = { WorldRayOrigin(), 0, WorldRayDirection(), 100 };
    seen.bounces = left;
    TraceRay(Scene, 0, 0xff, 0, 0, 0, again, seen);
    seen.bounces = left;
    TraceRay(Scene, 0, 0xff, 0, 0, 0, again, seen);
  }
  seen.rays++;
  seen.t = RayTCurrent(); seen.primitive = PrimitiveIndex(); seen.instance = InstanceIndex(); seen.geometry = GeometryIndex();
  seen.id = InstanceID(); seen.kind = HitKind(); seen.flags = RayFlags(); seen.tag = tag;
  seen.u = hit.barycentrics.x; seen.v = hit.barycentrics.y;
}
[shader("intersection")] void Layers() {
  BuiltInTriangleIntersectionAttributes hit = { float2(1, 0) };
  hit.barycentrics.y = ReportHit(3, 7, hit) ? 10 : 20;
  ReportHit(2, 8, hit);
}
[shader("callable")] void Descend(inout Depth depth) {
  float mine = depth.left--;
  if (depth.left > 0) CallShader(0, depth);
  depth.total += mine;
}`;

const FIELDS = [
  't',
  'primitive',
  'instance',
  'geometry',
  'id',
  'kind',
  'flags',
  'u',
  'v',
  'anyHits',
  'rays',
  'calls',
  'tag',
  'verdict',
  'bounces',
] as const;
export type Seen = Record<(typeof FIELDS)[number], number>;
export const MISS = -1;
export const VERDICT = { ignore: 1, end: 2 };

const USUAL_JOB = {
  origin: [0.25, 0.25, 1],
  tMin: 0,
  direction: [0, 0, -1],
  tMax: 100,
  flags: 0,
  mask: 0xff,
  offset: 0,
  stride: 0,
  miss: 0,
  verdict: 0,
  bounces: 0,
  calls: 0,
  callee: 0,
};
export type Job = Partial<typeof USUAL_JOB>;

/** Faces the usual ray, which meets it after one unit. */
export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];
export const moved = (x: number, y: number, z: number): number[] => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z];

export function bufferOf(name: string, values: Float32Array | Uint32Array | Uint16Array) {
  return { kind: 'buffer', name, contents: { base64: toBase64(new Uint8Array(values.buffer)) } };
}

export interface Setup {
  readonly jobs?: readonly Job[];
  readonly points?: readonly number[];
  /** Each is added to a geometry of all the points. */
  readonly geometries?: readonly object[];
  readonly instances?: readonly object[];
  readonly resources?: readonly object[];
  readonly table?: Readonly<Record<string, readonly (string | object)[]>>;
  readonly script?: string;
  readonly validate?: boolean;
}

export function rigProject({
  jobs = [{}],
  points = TRIANGLE,
  geometries = [{}],
  instances = [{}],
  resources = [],
  table,
  script,
}: Setup) {
  const stages = {
    Cast: 'rayGeneration',
    Sky: 'miss',
    Stranger: 'miss',
    Judge: 'anyHit',
    Surface: 'closestHit',
    Layers: 'intersection',
    Descend: 'callable',
  };
  const tables = Object.entries({ miss: ['Sky'], hitGroups: ['Solid'], callable: ['Descend'], ...table });
  const recordOf = (record: string | object) => (typeof record === 'string' ? { shader: record } : record);
  const rayTracing = {
    maxDepth: 4,
    localConstants: [{ register: 0, space: 1 }],
    hitGroups: [
      { name: 'Solid', closestHit: 'Surface', anyHit: 'Judge' },
      { name: 'Layered', closestHit: 'Surface', anyHit: 'Judge', intersection: 'Layers' },
    ],
    table: {
      rayGeneration: { shader: 'Cast' },
      ...Object.fromEntries(tables.map(([name, records]) => [name, records.map(recordOf)])),
    },
  };
  const shaders = Object.entries(stages).map(([entry, stage]) => ({ file: 'rig.hlsl', entry, stage }));
  return projectOf(
    { 'rig.hlsl': SOURCE, ...(script && { 'frame.js': script }) },
    {
      resources: [
        bufferOf('Points', Float32Array.from(points)),
        bufferOf('Jobs', Float32Array.from(jobs.flatMap((job) => Object.values({ ...USUAL_JOB, ...job }).flat()))),
        { kind: 'buffer', name: 'Results', size: jobs.length * FIELDS.length * 4 },
        {
          kind: 'bottomLevel',
          name: 'Mesh',
          geometries: geometries.map((each) => ({ kind: 'triangles', vertices: 'Points', ...each })),
        },
        { kind: 'topLevel', name: 'Scene', instances: instances.map((each) => ({ structure: 'Mesh', ...each })) },
        ...resources,
      ],
      pipelines: [{ name: 'main', shaders, groups: [jobs.length, 1, 1], rayTracing }],
    },
  );
}

const sources = new Sources([{ name: 'rig.hlsl', text: SOURCE }]);
const compiler = createLocalCompiler(sources);

export async function rigPlayer(engine: EngineName, setup: Setup): Promise<Player> {
  return new Player(await engineNamed(engine), compiler, prepareProject(sources, rigProject(setup)));
}

export async function cast(engine: EngineName, setup: Setup = {}) {
  const reply = await runFrames(await rigPlayer(engine, setup), { validate: setup.validate ?? true });
  const floats = new Float32Array(fromBase64(reply.resources.Results).buffer);
  const seen = Array.from(
    { length: floats.length / FIELDS.length },
    (_, job) => Object.fromEntries(FIELDS.map((name, at) => [name, floats[job * FIELDS.length + at]])) as Seen,
  );
  return {
    ...reply,
    seen,
    codes: reply.messages.map(({ code }) => code),
    column: (name: keyof Seen) => seen.map((each) => each[name]),
  };
}
