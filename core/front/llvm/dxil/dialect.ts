import { parameter } from '../../../ir/builder.ts';
import { u32 } from '../../../ir/constants.ts';
import type { Parameter, Stage, Value } from '../../../ir/module.ts';
import { addOffsets } from '../../../ir/recipes/buffers.ts';
import { pointerTo, VOID } from '../../../ir/types.ts';
import { absentLeaf, storageType } from '../lower/leaves.ts';
import type { Dialect, Site } from '../lower/site.ts';
import { refuse } from '../refusal.ts';
import { calleeName, type Instruction, integerOf, type LlvmFunction, type Local, localOperand } from '../syntax/ast.ts';
import { memberCount, pointeeType } from '../syntax/types.ts';
import { DxCall, fit, type Handle, type ShaderState } from './call.ts';
import type { EntryPoint } from './entry-points.ts';
import { declaredHandle } from './operations/handles.ts';
import { DX_OPERATIONS } from './operations/table.ts';
import type { DeclaredResource } from './resources.ts';

const PARAMETER_COUNTS: Readonly<Partial<Record<Stage, number>>> = { anyHit: 2, closestHit: 2, miss: 1, callable: 1 };

/** One DXIL shader. A ray's payload and attributes are copied into variables of its own, and the payload back out. */
export class DxilDialect implements Dialect, ShaderState {
  readonly isDxil = true;
  readonly buffers = [];
  readonly records: ReadonlySet<Local>;
  readonly handles = new Map<Value, Handle>();
  readonly queries: ShaderState['queries'] = [];
  private payload: { site: Site; local: Local; pointer: Value } | undefined;

  constructor(
    readonly entry: EntryPoint,
    readonly resources: readonly DeclaredResource[],
  ) {
    const { parameters, blocks } = entry.func;
    const calls = blocks
      .flatMap((block) => block.instructions)
      .filter((each) => calleeName(each).startsWith('dx.op.getMeshPayload'));
    this.records = new Set([...parameters.map(({ local }) => local), ...calls.flatMap(({ result }) => result ?? [])]);
  }

  enter(site: Site, { parameters }: LlvmFunction): Parameter[] {
    const { b, access, values } = site;
    const { stage } = this.entry.shader;
    const expected = PARAMETER_COUNTS[stage] ?? 0;
    if (parameters.length !== expected) refuse(`the entry point of a ${stage} shader has ${expected} parameters`);
    return parameters.map(({ local }, position) => {
      const type = storageType(pointeeType(local.type));
      const isPayload = position === 0;
      const given = parameter(local.name.slice(1), isPayload ? pointerTo('function', type) : type);
      if (isPayload) this.payload = { site, local, pointer: given };
      values.define(local, [access.objectAddress(local)]);
      access.storeRecord(localOperand(local), isPayload ? b.load(given) : given);
      return given;
    });
  }

  leave(site: Site): void {
    const { payload } = this;
    if (payload?.site === site) site.b.store(payload.pointer, site.access.loadRecord(localOperand(payload.local)));
  }

  lower(site: Site, instruction: Instruction): readonly Value[] | undefined {
    if (instruction.opcode === 'load') return this.loadResource(site, instruction);
    const name = calleeName(instruction);
    if (!name.startsWith('dx.op.')) return undefined;
    const opcode =
      integerOf(instruction.operands[0]) ?? refuse('the first argument of a dx.op is its opcode, a constant');
    const [, lower] =
      DX_OPERATIONS[opcode] ?? refuse(`${name.split('.', 3).join('.')} (opcode ${opcode}) is not supported`);
    const call = new DxCall(site, this, instruction);
    const given = lower(call) ?? [];
    const results = 'kind' in given ? [given] : given;
    return call.resultTypes.map((type, at) => {
      const result = results[at];
      if (!result || result.type === VOID) return absentLeaf(type, 'undef');
      return result.type.kind === 'handle' ? result : fit(site.b, result, type);
    });
  }

  /** A library has a global for each resource, and loads it to make a handle. */
  private loadResource({ b, access }: Site, { operands: [pointer] }: Instruction): Value[] | undefined {
    const place = access.memory.objects.placeOf(pointer);
    const declared =
      place?.object.owner.kind === 'variable' &&
      this.resources.find(({ symbol }) => symbol === place.object.owner.name);
    if (!declared) return undefined;
    const index = place.path
      .filter(({ container }) => container.kind === 'array')
      .reduce(
        (outer: Value, level) => addOffsets(b, b.op('mul', outer, memberCount(level.container)), access.index(level)),
        u32(0),
      );
    return [declaredHandle(this, declared, index)];
  }
}
