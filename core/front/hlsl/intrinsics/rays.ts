/** DXR: the functions of the ray stages, and the methods of `RayQuery`. */
import { u32 } from '../../../ir/constants.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import type { Value } from '../../../ir/module.ts';
import { RAY_QUERY_VALUES, type RayQueryValue } from '../../../ir/system-values.ts';
import * as ir from '../../../ir/types.ts';
import { checkWritable, load, type Operand } from '../lower/conversions.ts';
import { transpose } from '../lower/matrices.ts';
import { PointerPlace } from '../lower/places.ts';
import { References } from '../lower/references.ts';
import { holdsObjects, numericFor } from '../types/types.ts';
import { type Call, type Intrinsic, objectOf, type Rows, row } from './signature.ts';
import { systemValue } from './waves.ts';

export function checkPayload({ place: { type }, range }: Operand): void {
  if (type.kind !== 'struct' || holdsObjects(type))
    throw errorAt(range, `expected a struct of numbers, not '${type.name}'`);
}

/** Emits an instruction that runs other shaders, whose last operand points to the call's last argument. */
function withPayload({ cx, b, operands, range }: Call, op: 'traceRay' | 'callShader', before: Value[]): void {
  const payload = operands[operands.length - 1];
  checkPayload(payload);
  checkWritable(payload);
  const references = new References(cx);
  const pointer = references.pass(payload, payload.place.type, { reads: true, writes: true });
  b.takeStep(range);
  b.emit(op, ir.VOID, [...before, pointer]);
  references.copyOut();
}

function endsShader(op: 'ignoreHit' | 'acceptHitAndEndSearch'): Intrinsic {
  return row('void ()', ({ b, range }) => {
    // The statement's own step would never be reached.
    b.takeStep(range);
    b.emit(op, ir.VOID, []);
  });
}

const transposed = (name: 'objectToWorld' | 'worldToObject'): Intrinsic =>
  row('float4x3 ()', ({ b }) => transpose(b, b.systemValue(name)));

export const RAYS: Rows = {
  AcceptHitAndEndSearch: endsShader('acceptHitAndEndSearch'),
  CallShader: row('void (uint index, value parameter)', (call, index) => withPayload(call, 'callShader', [index])),
  DispatchRaysDimensions: systemValue('uint3', 'launchSize'),
  DispatchRaysIndex: systemValue('uint3', 'launchIndex'),
  GeometryIndex: systemValue('uint', 'geometryIndex'),
  HitKind: systemValue('uint', 'hitKind'),
  IgnoreHit: endsShader('ignoreHit'),
  InstanceID: systemValue('uint', 'instanceId'),
  InstanceIndex: systemValue('uint', 'instanceIndex'),
  ObjectRayDirection: systemValue('float3', 'objectRayDirection'),
  ObjectRayOrigin: systemValue('float3', 'objectRayOrigin'),
  ObjectToWorld: systemValue('float3x4', 'objectToWorld'),
  ObjectToWorld3x4: systemValue('float3x4', 'objectToWorld'),
  ObjectToWorld4x3: transposed('objectToWorld'),
  PrimitiveIndex: systemValue('uint', 'primitiveIndex'),
  RayFlags: systemValue('uint', 'rayFlags'),
  RayTCurrent: systemValue('float', 'rayT'),
  RayTMin: systemValue('float', 'rayTMin'),
  ReportHit: row('bool (float t, uint hitKind, value attributes)', ({ cx, b, operands, range }, t, kind) => {
    checkPayload(operands[2]);
    const attributes = load(cx, operands[2]);
    b.takeStep(range);
    return b.emit('reportHit', ir.BOOL, [t, kind, attributes]);
  }),
  TraceRay: row(
    'void (RaytracingAccelerationStructure scene, uint flags, uint instanceMask, uint hitGroupOffset, uint hitGroupStride, uint missIndex, RayDesc ray, value payload)',
    (call, ...values) => withPayload(call, 'traceRay', [...values.slice(0, -1), ...call.b.parts(call.named.ray)]),
  ),
  WorldRayDirection: systemValue('float3', 'worldRayDirection'),
  WorldRayOrigin: systemValue('float3', 'worldRayOrigin'),
  WorldToObject: systemValue('float3x4', 'worldToObject'),
  WorldToObject3x4: systemValue('float3x4', 'worldToObject'),
  WorldToObject4x3: transposed('worldToObject'),
};

function queryPointer({ self, range }: Call): Value {
  if (self instanceof PointerPlace) return self.pointer;
  throw errorAt(range, 'a RayQuery must be in a variable that is not const');
}

function queryValue(name: RayQueryValue, committed: boolean, isTransposed = false): Intrinsic {
  const type = RAY_QUERY_VALUES[name];
  return row(`${isTransposed ? 'float4x3' : numericFor(type).name} ()`, (call) => {
    const value = call.b.emit('rayQueryValue', type, [queryPointer(call)], { name, committed });
    return isTransposed ? transpose(call.b, value) : value;
  });
}

function hitValues(prefix: 'Candidate' | 'Committed'): Rows {
  const committed = prefix === 'Committed';
  const rows = {
    GeometryIndex: queryValue('geometryIndex', committed),
    InstanceContributionToHitGroupIndex: queryValue('instanceContribution', committed),
    InstanceID: queryValue('instanceId', committed),
    InstanceIndex: queryValue('instanceIndex', committed),
    ObjectRayDirection: queryValue('objectRayDirection', committed),
    ObjectRayOrigin: queryValue('objectRayOrigin', committed),
    ObjectToWorld3x4: queryValue('objectToWorld', committed),
    ObjectToWorld4x3: queryValue('objectToWorld', committed, true),
    PrimitiveIndex: queryValue('primitiveIndex', committed),
    TriangleBarycentrics: queryValue('barycentrics', committed),
    TriangleFrontFace: queryValue('frontFace', committed),
    WorldToObject3x4: queryValue('worldToObject', committed),
    WorldToObject4x3: queryValue('worldToObject', committed, true),
  };
  return Object.fromEntries(Object.entries(rows).map(([name, each]) => [prefix + name, each]));
}

const action = (signature: string, op: 'rayQueryAbort' | 'rayQueryCommit'): Intrinsic =>
  row(signature, (call, ...values) => call.b.emit(op, ir.VOID, [queryPointer(call), ...values]));

export const RAY_QUERY_METHODS: Rows = {
  ...hitValues('Candidate'),
  ...hitValues('Committed'),
  Abort: action('void ()', 'rayQueryAbort'),
  CandidateProceduralPrimitiveNonOpaque: queryValue('proceduralNonOpaque', false),
  CandidateTriangleRayT: queryValue('rayT', false),
  CandidateType: queryValue('status', false),
  CommitNonOpaqueTriangleHit: action('void ()', 'rayQueryCommit'),
  CommitProceduralPrimitiveHit: action('void (float t)', 'rayQueryCommit'),
  CommittedRayT: queryValue('rayT', true),
  CommittedStatus: queryValue('status', true),
  Proceed: row('bool ()', (call) => call.b.emit('rayQueryProceed', ir.BOOL, [queryPointer(call)])),
  RayFlags: queryValue('rayFlags', false),
  RayTMin: queryValue('rayTMin', false),
  TraceRayInline: row(
    'void (RaytracingAccelerationStructure scene, uint flags, uint instanceMask, RayDesc ray)',
    (call, scene, flags, mask, ray) => {
      const { b } = call;
      const [own] = objectOf(call).instanceOf.values;
      const allFlags = b.op('or', flags, u32(own.kind === 'value' ? Number(own.value) : 0));
      b.emit('rayQueryTrace', ir.VOID, [queryPointer(call), scene, allFlags, mask, ...b.parts(ray)]);
    },
  ),
  WorldRayDirection: queryValue('worldRayDirection', false),
  WorldRayOrigin: queryValue('worldRayOrigin', false),
};
