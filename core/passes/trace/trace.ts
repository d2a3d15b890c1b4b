/** Makes the selected invocations record their steps. The shader's own results stay as they were. */
import { Builder, buildFunction } from '../../ir/builder.ts';
import { cloneFunction } from '../../ir/clone.ts';
import type { DebugScope } from '../../ir/debug-info.ts';
import { type Instruction, isTerminator, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Shader } from '../../ir/module.ts';
import { VOID } from '../../ir/types.ts';
import { reachableFunctions, walk } from '../../ir/walk.ts';
import { FINDING_REPORTER } from '../hazards/layout.ts';
import { compactWriter } from './compact-writer.ts';
import { showFragments } from './fragments.ts';
import { emitIdentity } from './identity.ts';
import { canRunAlone, canSetApart, emitNearSelection, emitSelected, offsetWorkgroups } from './narrow.ts';
import { pixWriter } from './pix-writer.ts';
import type { RecordWriter } from './record-writer.ts';
import { selectedStageOf } from './selection.ts';
import { type LiveSite, SiteTable } from './site-table.ts';
import { Slicer } from './slice.ts';
import { type Survey, surveyWriter } from './survey-writer.ts';
import type { TraceFormat, TraceMap } from './trace-map.ts';

export interface TraceOptions {
  readonly format: TraceFormat;
  /** Whether the replay may leave out invocations that cannot affect the selected ones. */
  readonly narrow: boolean;
  /** Whether the replay can run the other workgroups or quads itself, with a kernel that is not traced. */
  readonly apart?: boolean;
  /** compact: gives each site its `reads`, and records their indices. The steps stay the same. */
  readonly explain?: boolean;
  /** compact: marks where hazard checks fail. The steps stay the same. */
  readonly findings?: boolean;
  /** Adds steps that show a pixel shader's depth and outputs. */
  readonly fragments?: boolean;
  /** Writes a few words for every invocation, in place of records. The map numbers everything as for records. */
  readonly survey?: Survey;
}

export interface TraceInfo {
  readonly map: TraceMap;
  /** The kernel is only for the selected workgroups or quads, and a dispatch must be cut down to them. */
  readonly narrowed: boolean;
  /** Though it is narrowed, the others must run too. */
  readonly needsOthers: boolean;
}

/** After these, the next instruction may not run, or other steps may come first, or another thread may look. */
const ENDS_A_RUN = new Set<Instruction['op']>([
  'break',
  'continue',
  'breakIf',
  'return',
  'call',
  'discard',
  'barrier',
  'traceRay',
  'callShader',
  'reportHit',
  'ignoreHit',
  'acceptHitAndEndSearch',
  'dispatchMesh',
]);

/** A run's values stay in registers until it ends. */
const MOST_SITES_IN_A_RUN = 32;

function isInlined(scope: DebugScope): boolean {
  return scope.parent ? isInlined(scope.parent) : scope.inlinedAt !== undefined;
}

/** The scope of the call that `func` shows on the stack, if it shows one. */
function enteredScope(func: Func): DebugScope | undefined {
  let scope: DebugScope | undefined;
  walk(func.body, (instruction) => {
    if (instruction.op !== 'step' || instruction.step.kind !== 'enter' || isInlined(instruction.step.scope)) return;
    scope ??= instruction.step.scope;
  });
  return scope;
}

/** The first function on the way down from an entry point that shows on the stack, past any wrappers. */
function outermostEntered(func: Func): Func | undefined {
  return reachableFunctions(func).findLast(enteredScope);
}

interface Instrumenting {
  readonly table: SiteTable;
  readonly writer: RecordWriter;
  readonly findings?: boolean;
  /** Lets the sites before an `if` share a record with those of the branch taken, provided that they hold no values. */
  readonly spansBranches: boolean;
}

function instrumentFunction(func: Func, startsShader: boolean, instrumenting: Instrumenting): void {
  const { table, writer, findings, spansBranches } = instrumenting;
  const entered = enteredScope(func);
  let scope = entered ?? { name: func.name };

  const sitesBefore = (instruction: Instruction): LiveSite[] => {
    const { op, origin } = instruction;
    if (op === 'step') {
      scope = instruction.step.scope;
      const enters = instruction.step.kind === 'enter' && !isInlined(scope);
      const kind = enters ? (startsShader ? 'enterShader' : 'enter') : 'statement';
      return [table.add(kind, origin, scope, instruction)];
    }
    if (op === 'return' && entered) return [table.add('leave', origin, scope)];
    if (op === 'call' && findings && instruction.callee.name === FINDING_REPORTER)
      return [table.add('finding', origin, scope)];
    if (op === 'discard') return [table.add('discard', origin, scope)];
    if (op !== 'ignoreHit' && op !== 'acceptHitAndEndSearch') return [];
    return [table.add('statement', origin, scope), table.add('unwind', origin, scope)];
  };

  const instrumentBlock = (block: Block, carried: readonly LiveSite[] = []): void => {
    const original = block.splice(0);
    const b = new Builder(block);
    let run = [...carried];
    const endRun = (): void => {
      if (run.length) writer.write(b, run);
      run = [];
    };
    for (const instruction of original) {
      run.push(...sitesBefore(instruction));
      const nested = nestedBlocks(instruction);
      const instrumentNested = (): void => {
        for (const inner of nested) instrumentBlock(inner);
      };
      if (run.length >= MOST_SITES_IN_A_RUN) endRun();
      if (instruction.op === 'if' && spansBranches && run.every(({ site }) => !site.wordCount)) {
        const last = instruction.then.at(-1);
        const isExit = last && isTerminator(last) && !instruction.otherwise.length;
        instrumentBlock(instruction.then, run);
        if (!isExit) instrumentBlock(instruction.otherwise, run.splice(0));
      } else {
        if (nested.length || ENDS_A_RUN.has(instruction.op)) endRun();
        if (instruction.op === 'loop') table.inLoop(instrumentNested);
        else instrumentNested();
      }
      if (instruction.op !== 'step') b.append(instruction);
    }
    if (block === func.body && entered && !b.terminated) run.push(table.add('leave', func.origin, scope));
    endRun();
  };
  instrumentBlock(func.body);
}

/**
 * `shaders` are those of one stage: a single shader, or all of a ray-tracing pipeline's, of which the ray generation
 * shaders start an invocation and the rest carry it on.
 */
export function traceShaders(shaders: readonly Shader[], options: TraceOptions): TraceInfo {
  const { format, narrow, apart, explain, findings, fragments, survey } = options;
  const [first] = shaders;
  const stage = selectedStageOf(first.stage);
  const isSelective = format === 'compact' && !survey;
  const runsAlone = narrow && isSelective && shaders.every(canRunAlone);
  const needsOthers = Boolean(apart) && isSelective && !runsAlone && canSetApart(first);
  const narrowed = runsAlone || needsOthers;
  const plain = isSelective && !narrowed && canSetApart(first) ? cloneFunction(first.entry) : undefined;
  if (fragments) showFragments(first);
  const functions = new Set(shaders.flatMap(({ entry }) => reachableFunctions(entry)));
  const slices = explain && isSelective ? new Slicer(functions).sources : undefined;
  const table = new SiteTable(shaders, survey ? Number.POSITIVE_INFINITY : format === 'pix' ? 4 : 0, slices);
  const writer = survey
    ? surveyWriter(survey, table.variables, stage)
    : format === 'pix'
      ? pixWriter()
      : compactWriter();

  const shaderStarts = new Set(shaders.map(({ entry }) => outermostEntered(entry)));
  const instrumenting = { table, writer, findings, spansBranches: isSelective };
  for (const func of functions) instrumentFunction(func, shaderStarts.has(func), instrumenting);
  table.addReads();

  for (const shader of shaders.filter((each) => stage !== 'ray' || each.stage === 'rayGeneration')) {
    const traced = shader.entry;
    const runTraced = (b: Builder): void => {
      const identity = emitIdentity(b, shader.stage);
      writer.begin(b, emitSelected(b, identity, [1, 1, 1]), identity);
      b.call(traced);
    };
    shader.entry = buildFunction(`trace_${shader.name}`, {}, VOID, (b) => {
      if (!plain) return runTraced(b);
      return b.if(
        emitNearSelection(b, shader),
        () => runTraced(b),
        () => b.call(plain),
      );
    });
  }
  if (narrowed && stage !== 'pixel') offsetWorkgroups(shaders);
  const { scopes, variables, sites } = table;
  const groupSize = stage === 'pixel' ? ([2, 2, 1] as const) : first.workgroupSize;
  return { map: { format, stage, groupSize, scopes, variables, sites, runs: writer.runs }, narrowed, needsOthers };
}
