/** Passes varyings of a replaced type in the type that stands for it. Both stages of a draw come to the same answer. */
import type { Builder } from '../../../ir/builder.ts';
import type { Shader, Value, Varying } from '../../../ir/module.ts';
import { rewriteShader } from '../../../ir/rewrite.ts';
import { type NumericType, type ScalarName, scalarOf, VOID, widthOf, withScalar } from '../../../ir/types.ts';

/** A narrow value crosses by its value, so that it can be interpolated and blended, and a wide one by its bits. */
function cast(b: Builder, value: Value, type: NumericType): Value {
  const isWide = scalarOf(value.type).bits === 64 || scalarOf(type).bits === 64;
  return isWide ? b.bitcast(value, type) : b.convert(value, type);
}

/** Where a component becomes a vector, each component needs a varying of its own. */
function carriersOf(varying: Varying, component: NumericType): Varying[] {
  const interpolation = scalarOf(varying.type).bits === 64 ? 'flat' : varying.interpolation;
  if (component.kind === 'scalar') return [{ ...varying, interpolation, type: withScalar(varying.type, component) }];
  return Array.from({ length: widthOf(varying.type) }, (_, index) => {
    const semantic = index ? `${varying.semantic}_PART${index}_` : varying.semantic;
    return { ...varying, interpolation, semantic, type: component };
  });
}

export function retypeVaryings(shader: Shader, types: Partial<Record<ScalarName, NumericType>>): void {
  const carriers = new Map<Varying, Varying[]>();
  const replace = (varying: Varying): Varying[] => {
    const component = types[scalarOf(varying.type).name];
    if (component && !carriers.has(varying)) carriers.set(varying, carriersOf(varying, component));
    return carriers.get(varying) ?? [varying];
  };
  shader.inputs = shader.inputs.flatMap(replace);
  shader.outputs = shader.outputs.flatMap(replace);
  if (!carriers.size) return;

  rewriteShader(shader, (instruction, b) => {
    const list = 'varying' in instruction && carriers.get(instruction.varying);
    if (!list) return undefined;
    const old = instruction.varying.type;
    const isSplit = widthOf(old) !== widthOf(list[0].type) || list.length > 1;
    if (instruction.op === 'input') {
      const read = (varying: Varying) => b.emit('input', varying.type, instruction.operands, { varying });
      return b.vector(list.map((varying) => cast(b, read(varying), isSplit ? scalarOf(old) : old)));
    }
    const [value, ...rest] = instruction.operands;
    const { component } = instruction;
    if (isSplit) {
      for (const [index, part] of b.parts(value).entries()) {
        const varying = list[component ?? index];
        b.emit('output', VOID, [cast(b, part, varying.type), ...rest], { varying });
      }
    } else {
      const type = withScalar(value.type, scalarOf(list[0].type));
      b.emit('output', VOID, [cast(b, value, type), ...rest], { varying: list[0], component });
    }
    return null;
  });
}
