/** State objects, shader identifiers and `dispatchRays`. */
import { didYouMean } from '../../../ir/suggest.ts';
import { D3D_IDENTIFIER_BYTES, RAY_FLAG, type TableName } from '../../../passes/rays/layout.ts';
import { bytesOfWords, wordsOfBytes } from '../../../project/bytes.ts';
import type { Pipeline, RayTracing, ShaderRecord } from '../../../project/pipeline-schema.ts';
import { registerPipeline } from '../../script/api/pipelines.ts';
import { invalidCall, requireWithin } from '../../script/codes.ts';
import type { Device } from '../../script/device.ts';
import { ALLOWED, type CommandList } from '../../script/lists.ts';
import type { Members, ScriptObject } from '../../script/objects.ts';
import { PipelineState } from '../../script/pipelines.ts';
import { RootSignature, readLayout } from '../../script/root-signatures.ts';
import { STATES } from '../../script/states.ts';
import type { Submission } from '../../script/submission.ts';
import { ArgumentError, type Value } from '../../script/values.ts';
import { present, readFlags, readStart, strideOf } from './inputs.ts';
import { keepMessages } from './validation.ts';

const PIPELINE_FLAGS = {
  NONE: 0,
  SKIP_TRIANGLES: RAY_FLAG.skipTriangles,
  SKIP_PROCEDURAL_PRIMITIVES: RAY_FLAG.skipProcedural,
  ALLOW_OPACITY_MICROMAPS: 0x400,
} as const;
const DEEPEST_RECURSION = 31;
const MOST_RAYS = 2 ** 30;
const MOST_TABLE_BYTES = 2 ** 24;
/** No export can have this name. */
const UNKNOWN_SHADER = '(unknown)';

function exportsOf({ shaders, rayTracing }: Pipeline): string[] {
  return [...shaders.map(({ entry }) => entry), ...(rayTracing?.hitGroups ?? []).map(({ name }) => name)];
}

/** An identifier's words are the pipeline's id, the export's place in it, and zeros. */
function identifierOf({ id, pipeline, label }: PipelineState, name: string): Uint8Array {
  const names = exportsOf(pipeline);
  if (!names.includes(name)) throw new ArgumentError(`${label} exports no '${name}'${didYouMean(name, names)}`);
  const words = new Uint32Array(D3D_IDENTIFIER_BYTES / 4);
  words.set([id, names.lastIndexOf(name)]);
  return bytesOfWords(words);
}

function recordIn(words: Uint32Array, { id, pipeline }: PipelineState): ShaderRecord {
  const [owner, place, ...rest] = words.subarray(0, D3D_IDENTIFIER_BYTES / 4);
  const known = owner === id ? exportsOf(pipeline).at(place) : owner || place ? undefined : '';
  return {
    shader: (rest.some(Boolean) ? undefined : known) ?? UNKNOWN_SHADER,
    localData: [...words.subarray(D3D_IDENTIFIER_BYTES / 4)],
  };
}

function listedRecord(value: Value): ShaderRecord {
  if (!value.isRecord) return { shader: value.given?.text() ?? '' };
  return { shader: value.field('shader').text(), localData: value.field('localData').given?.words() };
}

/** Notes what the table uses, and gives the means to read it once the dispatch's turn has come. */
type TableSource = (submission: Submission, pipeline: PipelineState) => () => Promise<ShaderRecord[]>;

function readTable(device: Device, value: Value, name: TableName): TableSource {
  const isNull = !present(value) || value.field('startAddress').raw === 0;
  if (isNull || value.isList || value.isText || value.field('shader').given) {
    const listed = value.raw === undefined ? undefined : isNull ? [] : value.list().map(listedRecord);
    return (_, { pipeline }) =>
      async () =>
        listed ?? [pipeline.rayTracing?.table[name] ?? []].flat();
  }
  const { resource, offset } = readStart(device, value);
  const size = value.field('sizeInBytes', 'size').given?.count() ?? Math.max(resource.size - offset, 0);
  const stride = name === 'rayGeneration' ? 0 : (strideOf(value) ?? D3D_IDENTIFIER_BYTES);
  resource.requireRange(offset, size);
  requireWithin(size, MOST_TABLE_BYTES, 'bytes in a shader table');
  if (stride % D3D_IDENTIFIER_BYTES)
    throw invalidCall(`A shader table's stride must be a multiple of ${D3D_IDENTIFIER_BYTES}, not ${stride}.`);
  return (submission, pipeline) => {
    submission.use(resource, STATES.NON_PIXEL_SHADER_RESOURCE);
    return async () => {
      const words = wordsOfBytes(await device.runner.read(resource.name, offset, size));
      const records: ShaderRecord[] = [];
      for (let at = 0, step = stride || size; at + D3D_IDENTIFIER_BYTES <= size; at += step)
        records.push({
          ...recordIn(words.subarray(at / 4, (at + step) / 4), pipeline),
          servesAll: !stride || undefined,
        });
      return records;
    };
  };
}

export const RAY_CALLS: Members<CommandList> = {
  dispatchRays(list, args) {
    const { device } = list;
    const given = args.takeIf('description', (value) => !value.isCount);
    const [x, y, z] = ['width', 'height', 'depth'].map((name, axis) => {
      const extent = given?.field(name) ?? args.take(name);
      return axis && !extent.given ? 1 : extent.count();
    });
    requireWithin(x * y * z, MOST_RAYS, 'rays in a dispatch');
    const source = (name: TableName, field: string) => readTable(device, (given ?? args.peek()).field(field), name);
    const sources = [
      source('rayGeneration', 'rayGenerationShaderRecord'),
      source('miss', 'missShaderTable'),
      source('hitGroups', 'hitGroupTable'),
      source('callable', 'callableShaderTable'),
    ];
    list.record(ALLOWED.dispatches, async (submission) => {
      const empty = { rayGeneration: { shader: '' }, miss: [], hitGroups: [], callable: [] };
      const launch = { kind: 'dispatchRays', size: [x, y, z] } as const;
      const { pipeline, bindings } = await submission.prepare({ ...launch, table: empty });
      const readers = sources.map((each) => each(submission, submission.state.pipeline as PipelineState));
      submission.predicated(async () => {
        const tables: ShaderRecord[][] = [];
        for (const read of readers) tables.push(await read());
        const [[rayGeneration = { shader: UNKNOWN_SHADER }], miss, hitGroups, callable] = tables;
        keepMessages(device);
        await submission.run({ ...launch, pipeline, bindings, table: { rayGeneration, miss, hitGroups, callable } });
      });
    });
  },
};

function readLocalConstants(value: Value): RayTracing['localConstants'] {
  const { parameters } = value.is(RootSignature) ? value.object(RootSignature).layout : readLayout(value);
  let next = 0;
  return parameters.map((parameter) => {
    if (parameter.kind !== 'constants')
      throw new ArgumentError('descriptors in a local root signature are not supported; only constants are');
    next += parameter.count;
    return { register: parameter.register, space: parameter.space, offset: next - parameter.count };
  });
}

function readHitGroup(group: Value): RayTracing['hitGroups'][number] {
  const shader = (name: string) => group.field(name, `${name}ShaderImport`).given?.text();
  const name = group.field('name', 'hitGroupExport').text();
  return { name, closestHit: shader('closestHit'), anyHit: shader('anyHit'), intersection: shader('intersection') };
}

export const DEVICE_STATE_OBJECTS: Members<ScriptObject> = {
  createStateObject({ device }, args) {
    const given = args.take('description').flattened('pipelineConfig');
    const base =
      given.field('base').given?.object(PipelineState) ??
      [...device.pipelines.values()].find(({ runBy }) => runBy === 'dispatchRays');
    const inherited = base?.pipeline.rayTracing;
    if (!base || !inherited)
      throw new ArgumentError('a state object takes its shaders from a ray-tracing pipeline, and this has none');
    const entries = base.pipeline.shaders.map(({ entry }) => entry);
    const exported =
      given
        .field('exports')
        .given?.list()
        .map((name) => name.oneOf(entries)) ?? entries;
    const shaders = base.pipeline.shaders.filter(({ entry }) => exported.includes(entry));
    if (!shaders.length) throw new ArgumentError('a state object must export a shader');
    const maxDepth = given.field('maxTraceRecursionDepth').given?.count() ?? inherited.maxDepth;
    requireWithin(maxDepth, DEEPEST_RECURSION, 'levels of recursion');
    const [flags, local] = [given.field('flags').given, given.field('localRootSignature').given];
    const rayTracing = {
      ...inherited,
      maxDepth,
      flags: flags ? readFlags(flags, PIPELINE_FLAGS) : inherited.flags,
      hitGroups: given.field('hitGroups').given?.list().map(readHitGroup) ?? inherited.hitGroups,
      localConstants: local ? readLocalConstants(local) : inherited.localConstants,
    };
    const layout = given.field('globalRootSignature').given?.object(RootSignature).layout ?? base.layout;
    const settings = { shaders, bindings: base.pipeline.bindings, bindByName: false, rayTracing };
    return registerPipeline(device, given.field('name').given?.text(), settings, layout);
  },
};

export const STATE_OBJECT: Members<PipelineState> = {
  getShaderIdentifier: (state, args) => identifierOf(state, args.take('exportName').text()),
};
