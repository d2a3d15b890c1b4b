/** Plain LLVM IR: a compute shader of one thread, whose pointer parameters are the pipeline's buffers in order. */
import { u32 } from '../../ir/constants.ts';
import { type Diagnostic, diagnosticAt, errorAt } from '../../ir/diagnostics.ts';
import type { FrontEndInput } from '../../ir/front-end.ts';
import type { Layout } from '../../ir/layout.ts';
import type { Resource, Shader } from '../../ir/module.ts';
import { startOfFile } from '../../ir/source.ts';
import { handleOf, signedOf } from '../../ir/types.ts';
import { leafType } from './lower/leaves.ts';
import { Program, type Unit } from './lower/program.ts';
import type { Dialect } from './lower/site.ts';
import { MOST_BUFFERS, Segment, type SegmentSet, startOf } from './memory/segments.ts';
import { calleeName, type LlvmFunction, type LlvmModule, type Local } from './syntax/ast.ts';
import { memberCount } from './syntax/types.ts';

const isKernel = ({ keywords }: LlvmFunction): boolean => keywords.some((word) => word.endsWith('_kernel'));
const isLocal = ({ keywords }: LlvmFunction): boolean => keywords.includes('internal') || keywords.includes('private');

/** The functions that were asked for; failing that, those that look most like entry points. */
function findEntries(module: LlvmModule, { entries, file }: FrontEndInput): LlvmFunction[] {
  const defined = [...new Set(module.symbols.values())].filter(
    (symbol): symbol is LlvmFunction => symbol.kind === 'function' && symbol.blocks.length > 0,
  );
  const fail = (message: string) => errorAt(startOfFile(file.name), message);
  if (!defined.length) throw fail('this module defines no function');
  if (entries.length) {
    return entries.map(({ name, stage }) => {
      if (stage !== 'compute') throw fail(`plain LLVM IR runs only as a compute shader, not in the ${stage} stage`);
      const found = defined.find((func) => func.name === name);
      if (found) return found;
      throw fail(
        `there is no function @${name}; this module defines ${defined
          .slice(0, 8)
          .map((func) => `@${func.name}`)
          .join(', ')}`,
      );
    });
  }
  const called = new Set(
    defined.flatMap(({ blocks }) => blocks.flatMap((block) => block.instructions.map(calleeName))),
  );
  const preferences = [
    isKernel,
    ({ name }: LlvmFunction) => name === 'kernel',
    ({ name }: LlvmFunction) => name === 'main',
    (func: LlvmFunction) => !isLocal(func) && !called.has(func.name),
  ];
  return preferences.map((test) => defined.filter(test)).find((found) => found.length) ?? defined.slice(-1);
}

function bufferLayout({ type }: Local): Layout | undefined {
  const element = type.kind === 'pointer' ? type.pointee : undefined;
  if (!element || !('bits' in element) || ![16, 32, 64].includes(element.bits)) return undefined;
  const scalar = element.kind === 'float' ? leafType(element) : signedOf(leafType(element));
  return { kind: 'array', element: { kind: 'numeric', type: scalar }, stride: element.bits / 8 };
}

function lowerEntry(
  unit: Unit,
  entry: LlvmFunction,
  warnings: Diagnostic[],
): { shader: Shader; buffers: readonly Resource[] } {
  const { name, range } = entry;
  const locals = entry.parameters.map(({ local }) => local);
  const pointers = locals.filter(({ type }) => type.kind === 'pointer');
  if (pointers.length > MOST_BUFFERS)
    throw errorAt(range, `an entry point can have at most ${MOST_BUFFERS} pointer parameters`);
  if (entry.parameters.some(({ byValue }) => byValue))
    throw errorAt(range, 'an entry point cannot have a byval parameter');

  const dialect: Dialect = {
    isDxil: false,
    buffers: pointers,
    records: new Set(),
    enter: ({ values }) => {
      for (const local of locals) {
        const index = pointers.indexOf(local);
        if (index < 0)
          warnings.push(
            diagnosticAt('warning', range, `${local.name} is not a pointer, so nothing is bound to it and it is zero`),
          );
        values.define(
          local,
          index < 0 ? values.leaves({ kind: 'zero', type: local.type }) : [u32(startOf(Segment.firstBuffer + index))],
        );
      }
      return [];
    },
  };
  const declareBuffers = (written: SegmentSet) =>
    pointers.map(
      (local, index): Resource => ({
        name: local.name.slice(1).replace(/^\d+$/, 'arg$&'),
        type: handleOf({ kind: 'buffer', access: (written >> (Segment.firstBuffer + index)) & 1 ? 'write' : 'read' }),
        binding: { kind: 'ordinal', index },
        count: 1,
        layout: bufferLayout(local),
        range,
      }),
    );
  const program = new Program(unit, entry, dialect, declareBuffers);
  const shader: Shader = {
    name,
    stage: 'compute',
    entry: program.functionOf(entry),
    inputs: [],
    outputs: [],
    workgroupSize: [1, 1, 1],
    keepsDenormals: true,
  };
  return { shader, buffers: program.buffers };
}

export function lowerPlain(
  unit: Unit,
  input: FrontEndInput,
  warnings: Diagnostic[],
): { shaders: Shader[]; resources: Resource[] } {
  const constructors = unit.module.symbols.get('llvm.global_ctors');
  if (constructors?.kind === 'variable' && memberCount(constructors.type)) {
    throw errorAt(constructors.range, 'constructors of globals (llvm.global_ctors) are not supported');
  }
  const lowered = findEntries(unit.module, input).map((entry) => lowerEntry(unit, entry, warnings));
  return { shaders: lowered.map(({ shader }) => shader), resources: lowered.flatMap(({ buffers }) => buffers) };
}
