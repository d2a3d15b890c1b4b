/** A whole ray-tracing pipeline as one compute shader, with a thread for each launch index. */
import { Builder, buildFunction, parameter } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Func, Shader, Stage, Value } from '../../ir/module.ts';
import { toolBuffer } from '../../ir/recipes/buffers.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import type { SourceRange } from '../../ir/source.ts';
import { arrayOf, BOOL, F32, U32, VOID, vectorOf } from '../../ir/types.ts';
import { findInstruction } from '../../ir/walk.ts';
import type { Findings } from '../hazards/findings.ts';
import { exportsOf, type HitGroup, ShaderSwitch } from './exports.ts';
import {
  LAUNCH,
  MOST_CALLABLE_DEPTH,
  MOST_OVERFLOWS,
  NULL_IDENTIFIER,
  RAY_FLAG,
  RAY_WORKGROUP_SIZE,
} from './layout.ts';
import type { RayLog } from './log.ts';
import { RequestChecks, rayFinding } from './ray-checks.ts';
import { type LocalConstants, lowerRayShader } from './ray-shader.ts';
import { RayRegisters, REQUEST } from './registers.ts';
import { emitLookup } from './shader-table.ts';
import { emitReportHit, type Machinery, traceRayFunction } from './trace-ray.ts';

export interface RayPipeline {
  readonly maxDepth: number;
  /** D3D12_RAYTRACING_PIPELINE_FLAGS */
  readonly flags?: number;
  readonly hitGroups: readonly HitGroup[];
  readonly localConstants?: readonly LocalConstants[];
}

const LAUNCH_BUFFER = toolBuffer(LAUNCH, 'constant');
const SCHEDULED: readonly Stage[] = ['rayGeneration', 'closestHit', 'miss', 'callable'];

const loadLaunchSize = (b: Builder): Value => b.bufferLoad(vectorOf(U32, 3), b.resource(LAUNCH_BUFFER), 0);

/** Runs the shader on top of the stack until it finishes or asks for another, and so on until the stack is empty. */
function emitScheduler(b: Builder, machinery: Machinery, reportHit: Func, maxDepth: number, maxCalls: number): void {
  const { registers, exports, shaders, checks } = machinery;
  const { request, traceDepth, callDepth, record } = registers;
  const types = exports.map(({ type }) => type);
  const calledIndex = registers.operands.get('callShader0');
  const stack = b.variable('stack', arrayOf(U32, 1 + maxDepth + (calledIndex ? maxCalls : 0)));
  const overflows = b.variable('overflows', U32);
  const top = (): Value => b.access(stack, b.op('add', b.load(traceDepth), b.load(callDepth)));
  const add = (register: Value, amount: number): void => b.store(register, b.op('add', b.load(register), amount));

  const push = (depth: Value, most: number, tooDeep: () => void, choose: () => Value): void =>
    b.if(
      b.op('ge', b.load(depth), most),
      () => {
        tooDeep();
        add(overflows, 1);
      },
      () => {
        const next = choose();
        b.if(b.op('ne', next, NULL_IDENTIFIER), () => {
          shaders.checkPayload(b, next, SCHEDULED.slice(1));
          add(depth, 1);
          b.store(top(), next);
        });
      },
    );

  const serveTrace = (): void => {
    const text = `This ray would be deeper than the pipeline's maximum recursion depth, ${maxDepth}.`;
    const tooDeep = () => checks.raise(b, rayFinding('MAX_TRACE_DEPTH_EXCEEDED', text, { maxDepth }));
    push(traceDepth, maxDepth, tooDeep, () => b.call(traceRayFunction(machinery, reportHit)));
  };
  const serveCall = (index: Value): void => {
    const text = `The stack has room for ${MOST_CALLABLE_DEPTH} nested callable shaders.`;
    const tooDeep = () => checks.raise(b, rayFinding('STACK_OVERFLOW', text));
    push(callDepth, maxCalls, tooDeep, () => emitLookup(b, { table: 'callable', index, record, types, checks }));
  };

  b.store(top(), emitLookup(b, { table: 'rayGeneration', index: u32(0), record, types, checks }));
  const isDone = b.variable('isDone', BOOL);
  const takeTurn = (): void => {
    b.store(request, REQUEST.finished);
    shaders.run(b, b.load(top()), SCHEDULED);
    const asked = b.load(request);
    b.store(isDone, b.op('eq', b.op('or', asked, b.op('add', b.load(traceDepth), b.load(callDepth))), 0));
    b.if(b.op('eq', asked, REQUEST.finished), () => {
      // A callable shader cannot trace rays, so any that are running are on top.
      b.if(
        b.op('gt', b.load(callDepth), 0),
        () => add(callDepth, -1),
        () => add(traceDepth, -1),
      );
    });
    const served = b.select(b.op('lt', b.load(overflows), MOST_OVERFLOWS), asked, u32(REQUEST.finished));
    if (registers.operands.has('traceRay0')) b.if(b.op('eq', served, REQUEST.traceRay), serveTrace);
    if (calledIndex) b.if(b.op('eq', served, REQUEST.callShader), () => serveCall(b.load(calledIndex)));
  };
  const repeat = (body: () => void, ends: () => Value): void =>
    b.loop((label) => {
      body();
      b.if(ends(), () => b.break(label));
    });
  // Reports stay out of the inner loop: a software device pays even for the branches that no lane takes.
  const runUntilFault = (): void => repeat(takeTurn, () => b.op('or', b.load(isDone), checks.isPending(b)));
  if (!checks.enabled) runUntilFault();
  else
    repeat(
      () => {
        runUntilFault();
        checks.flush(b);
      },
      () => b.load(isDone),
    );
}

/** `findings` turns validation on. The names given are those of the exports, in the order of their identifiers. */
export function lowerRayPipeline(
  given: readonly Shader[],
  { maxDepth, flags = 0, hitGroups, localConstants = [] }: RayPipeline,
  { findings, log }: { readonly findings?: Findings; readonly log?: RayLog },
  place: SourceRange,
): { shader: Shader; exports: string[] } {
  const registers = new RayRegisters();
  // Every register must exist before the code that copies them all is made.
  for (const name of ['rayT', 'rayTMin', 'rayFlags', 'hitKind'] as const) registers.hitValue(name);
  registers.attributes.at(1);

  const sites: (SourceRange | undefined)[] = [place];
  const reportHit: Func = {
    name: 'reportHit',
    parameters: [parameter('t', F32), parameter('kind', U32)],
    result: BOOL,
    body: [],
  };
  const callablesNest = given.some(
    (shader) => shader.stage === 'callable' && findInstruction(shader, ({ op }) => op === 'callShader'),
  );
  const maxCalls = callablesNest ? MOST_CALLABLE_DEPTH : 1;
  const nesting: Partial<Record<Stage, number>> = {
    closestHit: maxDepth,
    miss: maxDepth,
    callable: maxCalls,
  };
  const functions = new Map(
    given.map((shader) => {
      const mostActivations = Math.max(nesting[shader.stage] ?? 1, 1);
      return [shader, lowerRayShader(shader, { registers, sites, localConstants, reportHit, mostActivations })];
    }),
  );
  const exports = exportsOf(given, hitGroups, place);
  const checks = new RequestChecks(findings, sites, registers.site);
  const addedFlags = flags & (RAY_FLAG.skipTriangles | RAY_FLAG.skipProcedural);
  const machinery = {
    registers,
    exports,
    checks,
    log,
    addedFlags,
    shaders: new ShaderSwitch(exports, functions, registers, checks),
  };
  const reporter = new Builder(reportHit.body);
  reporter.return(emitReportHit(reporter, machinery, reportHit.parameters[0], reportHit.parameters[1]));

  const entry = buildFunction('dispatchRays', {}, VOID, (b) => {
    const isLaunched = b.op('all', b.op('lt', b.systemValue('dispatchThreadId'), loadLaunchSize(b)));
    b.if(isLaunched, () => emitScheduler(b, machinery, reportHit, maxDepth, maxCalls));
  });
  const shader: Shader = {
    name: entry.name,
    stage: 'compute',
    entry,
    inputs: [],
    outputs: [],
    workgroupSize: RAY_WORKGROUP_SIZE,
  };
  rewriteShader(shader, (instruction, b) => {
    if (instruction.op !== 'systemValue') return undefined;
    if (instruction.name === 'launchIndex') return b.systemValue('dispatchThreadId');
    return instruction.name === 'launchSize' ? loadLaunchSize(b) : undefined;
  });
  return { shader, exports: exports.map(({ name }) => name) };
}
