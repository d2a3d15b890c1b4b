import { constantNumber, u32 } from '../../../../ir/constants.ts';
import type { Value } from '../../../../ir/module.ts';
import { RAY_QUERY_VALUES, type RayQueryValue } from '../../../../ir/system-values.ts';
import { BOOL, RAY_QUERY, VOID } from '../../../../ir/types.ts';
import { refuse } from '../../refusal.ts';
import { type DxCall, type DxOperation, type DxOperations, fit } from '../call.ts';
import { partOf, systemValue } from './stages.ts';

type Lower = DxOperation[1];

/** Origin, least distance, direction and greatest distance. */
const rayFrom = (c: DxCall, at: number): Value[] => [
  c.vector(at, 3),
  c.arg(at + 3),
  c.vector(at + 4, 3),
  c.arg(at + 7),
];

/** Lends another shader the record that the last argument points to. */
function lending(c: DxCall, invoke: (record: Value) => void): undefined {
  const { b, site } = c;
  const pointer = c.operand(c.count - 1);
  site.stepFirst();
  const given = site.access.loadRecord(pointer);
  const record = b.variable('payload', given.type, given);
  invoke(record);
  site.access.storeRecord(pointer, b.load(record));
}

const ending =
  (op: 'ignoreHit' | 'acceptHitAndEndSearch'): Lower =>
  (c) => {
    c.site.stepFirst();
    c.state.leave(c.site);
    return void c.b.emit(op, VOID, []);
  };

const allocateQuery: Lower = (c) => {
  const { site, state } = c;
  return u32(
    state.queries.push({ variable: site.prologue.variable('query', RAY_QUERY), flags: c.immediate(0), site }) - 1,
  );
};

/** Runs `use` on the query that the first argument names. That is a constant, unless the shader has an array of them. */
const onQuery =
  (use: (c: DxCall, query: Value, flags: number) => Value): Lower =>
  (c) => {
    const { b, site, state } = c;
    const known = constantNumber(c.arg(0));
    const candidates = [...state.queries.entries()].filter(
      ([id, query]) => query.site === site && (known ?? id) === id,
    );
    if (!candidates.length) refuse('this ray query was not allocated in this function');
    const uses = candidates.map(
      ([, { variable, flags }]) =>
        () =>
          use(c, variable, flags),
    );
    if (uses.length === 1) return uses[0]();
    const result = c.resultTypes.length ? b.variable('result', c.overload) : undefined;
    const run = (each: () => Value) => (result ? b.store(result, fit(b, each(), c.overload)) : each());
    b.switch(
      c.arg(0),
      candidates.map(([id], at) => ({ values: [id], build: () => run(uses[at]) })),
    );
    return result && b.load(result);
  };

const queried = (name: RayQueryValue, committed = false): Lower =>
  onQuery((c, query) => partOf(c, c.b.emit('rayQueryValue', RAY_QUERY_VALUES[name], [query], { name, committed }), 1));

/** The operations that ask the same of the candidate and of the committed hit. */
function ofBothHits(candidate: number, committed: number, title: string, name: RayQueryValue): DxOperations {
  return {
    [candidate]: [`RayQuery_Candidate${title}`, queried(name)],
    [committed]: [`RayQuery_Committed${title}`, queried(name, true)],
  };
}

const commit = onQuery((c, query) => c.b.emit('rayQueryCommit', VOID, [query, ...c.args(1)]));

export const RAYS: DxOperations = {
  141: ['InstanceID', systemValue('instanceId')],
  142: ['InstanceIndex', systemValue('instanceIndex')],
  143: ['HitKind', systemValue('hitKind')],
  144: ['RayFlags', systemValue('rayFlags')],
  145: ['DispatchRaysIndex', systemValue('launchIndex')],
  146: ['DispatchRaysDimensions', systemValue('launchSize')],
  147: ['WorldRayOrigin', systemValue('worldRayOrigin')],
  148: ['WorldRayDirection', systemValue('worldRayDirection')],
  149: ['ObjectRayOrigin', systemValue('objectRayOrigin')],
  150: ['ObjectRayDirection', systemValue('objectRayDirection')],
  151: ['ObjectToWorld', systemValue('objectToWorld')],
  152: ['WorldToObject', systemValue('worldToObject')],
  153: ['RayTMin', systemValue('rayTMin')],
  154: ['RayTCurrent', systemValue('rayT')],
  161: ['PrimitiveIndex', systemValue('primitiveIndex')],
  213: ['GeometryIndex', systemValue('geometryIndex')],
  155: ['IgnoreHit', ending('ignoreHit')],
  156: ['AcceptHitAndEndSearch', ending('acceptHitAndEndSearch')],
  157: [
    'TraceRay',
    (c) =>
      lending(c, (payload) => c.b.emit('traceRay', VOID, [c.resource(0), ...c.args(1, 5), ...rayFrom(c, 6), payload])),
  ],
  159: ['CallShader', (c) => lending(c, (record) => c.b.emit('callShader', VOID, [c.arg(0), record]))],
  158: [
    'ReportHit',
    (c) => {
      c.site.stepFirst();
      return c.b.emit('reportHit', BOOL, [...c.args(0, 2), c.site.access.loadRecord(c.operand(2))]);
    },
  ],

  178: ['AllocateRayQuery', allocateQuery],
  258: ['AllocateRayQuery2', allocateQuery],
  179: [
    'RayQuery_TraceRayInline',
    onQuery((c, query, flags) =>
      c.b.emit('rayQueryTrace', VOID, [
        query,
        c.resource(1),
        c.b.op('or', c.arg(2), flags),
        c.arg(3),
        ...rayFrom(c, 4),
      ]),
    ),
  ],
  180: ['RayQuery_Proceed', onQuery((c, query) => c.b.emit('rayQueryProceed', BOOL, [query]))],
  181: ['RayQuery_Abort', onQuery((c, query) => c.b.emit('rayQueryAbort', VOID, [query]))],
  182: ['RayQuery_CommitNonOpaqueTriangleHit', commit],
  183: ['RayQuery_CommitProceduralPrimitiveHit', commit],
  184: ['RayQuery_CommittedStatus', queried('status', true)],
  185: ['RayQuery_CandidateType', queried('status')],
  190: ['RayQuery_CandidateProceduralPrimitiveNonOpaque', queried('proceduralNonOpaque')],
  195: ['RayQuery_RayFlags', queried('rayFlags')],
  196: ['RayQuery_WorldRayOrigin', queried('worldRayOrigin')],
  197: ['RayQuery_WorldRayDirection', queried('worldRayDirection')],
  198: ['RayQuery_RayTMin', queried('rayTMin')],
  199: ['RayQuery_CandidateTriangleRayT', queried('rayT')],
  200: ['RayQuery_CommittedRayT', queried('rayT', true)],
  ...ofBothHits(186, 188, 'ObjectToWorld3x4', 'objectToWorld'),
  ...ofBothHits(187, 189, 'WorldToObject3x4', 'worldToObject'),
  ...ofBothHits(191, 192, 'TriangleFrontFace', 'frontFace'),
  ...ofBothHits(193, 194, 'TriangleBarycentrics', 'barycentrics'),
  ...ofBothHits(201, 207, 'InstanceIndex', 'instanceIndex'),
  ...ofBothHits(202, 208, 'InstanceID', 'instanceId'),
  ...ofBothHits(203, 209, 'GeometryIndex', 'geometryIndex'),
  ...ofBothHits(204, 210, 'PrimitiveIndex', 'primitiveIndex'),
  ...ofBothHits(205, 211, 'ObjectRayOrigin', 'objectRayOrigin'),
  ...ofBothHits(206, 212, 'ObjectRayDirection', 'objectRayDirection'),
  ...ofBothHits(214, 215, 'InstanceContributionToHitGroupIndex', 'instanceContribution'),
};
