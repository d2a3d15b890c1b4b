/** What a shader table's identifiers can stand for, and the code that runs the one chosen. */
import { type Builder, pointeeOf } from '../../ir/builder.ts';
import { errorAt } from '../../ir/diagnostics.ts';
import type { Func, Shader, Stage, Value } from '../../ir/module.ts';
import type { SourceRange } from '../../ir/source.ts';
import { didYouMean } from '../../ir/suggest.ts';
import { type RequestChecks, rayFinding } from './ray-checks.ts';
import type { RayRegisters } from './registers.ts';
import type { ExportType } from './shader-table.ts';

export interface HitGroup {
  readonly name: string;
  readonly closestHit?: string;
  readonly anyHit?: string;
  readonly intersection?: string;
}

export interface Export {
  readonly name: string;
  readonly type: ExportType;
  /** What it runs for each stage. */
  readonly shaders: Partial<Record<Stage, Shader>>;
}

const TYPE_OF_STAGE: Partial<Record<Stage, ExportType>> = {
  rayGeneration: 'raygen',
  miss: 'miss',
  callable: 'callable',
  closestHit: 'closesthit',
  anyHit: 'anyhit',
  intersection: 'intersection',
};

export function exportsOf(shaders: readonly Shader[], hitGroups: readonly HitGroup[], place: SourceRange): Export[] {
  const groups = hitGroups.map((group): Export => {
    const members = (['closestHit', 'anyHit', 'intersection'] as const).flatMap((stage) => {
      const name = group[stage];
      const candidates = shaders.filter((shader) => shader.stage === stage);
      const shader = candidates.find((each) => each.name === name);
      if (shader || name === undefined) return shader ? [[stage, shader]] : [];
      const hint = didYouMean(
        name,
        candidates.map((each) => each.name),
      );
      throw errorAt(
        place,
        `the hit group '${group.name}' needs a ${stage} shader named '${name}', and there is none${hint}`,
      );
    });
    return { name: group.name, type: 'hitgroup', shaders: Object.fromEntries(members) };
  });
  const alone = shaders.map((shader): Export => {
    const type = TYPE_OF_STAGE[shader.stage] ?? 'raygen';
    return {
      name: shader.name,
      type,
      shaders: ['raygen', 'miss', 'callable'].includes(type) ? { [shader.stage]: shader } : {},
    };
  });
  return [...alone, ...groups];
}

export class ShaderSwitch {
  constructor(
    private readonly exports: readonly Export[],
    private readonly functions: ReadonlyMap<Shader, Func>,
    private readonly registers: RayRegisters,
    private readonly checks: RequestChecks,
  ) {}

  private switchOn(b: Builder, identifier: Value, stages: readonly Stage[], build: (shader: Shader) => void): void {
    const cases = [...this.functions.keys()]
      .filter(({ stage }) => stages.includes(stage))
      .map((shader) => ({
        values: this.exports.flatMap(({ shaders }, at) => (shaders[shader.stage] === shader ? [at + 1] : [])),
        build: () => build(shader),
      }))
      .filter(({ values }) => values.length);
    if (cases.length) b.switch(identifier, cases);
  }

  /** Runs whichever shader of these stages the identifier has, if any. */
  run(b: Builder, identifier: Value, stages: readonly Stage[]): void {
    this.switchOn(b, identifier, stages, (shader) => b.call(this.functions.get(shader) as Func));
  }

  /** A shader whose payload does not match still runs, on as many words as it was given. */
  checkPayload(b: Builder, identifier: Value, stages: readonly Stage[]): void {
    if (!this.checks.enabled) return;
    this.switchOn(b, identifier, stages, ({ name, entry }) => {
      const type = pointeeOf(entry.parameters[0]);
      const text = `'${name}' takes a payload of another type than the one passed here.`;
      b.if(b.op('ne', b.load(this.registers.payloadType), this.registers.payloadTypeNumber(type)), () =>
        this.checks.raise(b, rayFinding('PAYLOAD_TYPE_MISMATCH', text, { shader: name })),
      );
    });
  }
}
