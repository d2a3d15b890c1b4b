/** What the writer of one function must know about the rest of the shader. */
import type { Instruction, InstructionOf } from '../../ir/instructions.ts';
import type { Func, Shader } from '../../ir/module.ts';
import { effectOf } from '../../ir/signatures.ts';
import { reachableFunctions, rootOf, walk } from '../../ir/walk.ts';
import { type Input, inputReadBy, type StageInterface } from './interface.ts';
import type { ModuleScope } from './scope.ts';

const CONTROL_FLOW: ReadonlySet<string> = new Set(['if', 'loop', 'switch', 'break', 'continue', 'breakIf', 'return']);

export class Program {
  /** Callees first. */
  readonly functions: readonly Func[];
  /** The private variable that gathers the outputs, and its struct. */
  readonly result?: { readonly variable: string; readonly type: string };
  private readonly inputs = new Map<Func, Input[]>();
  private readonly withSideEffects = new Set<Func>();
  private storesTexels = false;

  constructor(
    readonly shader: Shader,
    readonly scope: ModuleScope,
    readonly stage: StageInterface,
  ) {
    this.functions = reachableFunctions(shader.entry);
    if (stage.outputs.size) this.result = { variable: scope.namer.fresh('out'), type: scope.namer.fresh('Outputs') };
    for (const func of this.functions) this.survey(func);
  }

  private survey(func: Func): void {
    const inputs = new Set<Input | undefined>();
    walk(func.body, (instruction) => {
      inputs.add(inputReadBy(instruction));
      if (instruction.op === 'call') for (const input of this.inputsOf(instruction.callee)) inputs.add(input);
      if (instruction.op === 'textureStore') this.storesTexels = true;
      const isLocal = instruction.op === 'store' && rootOf(instruction.operands[0]).kind === 'instruction';
      if (this.mustStay(instruction) && !isLocal && !CONTROL_FLOW.has(instruction.op)) this.withSideEffects.add(func);
    });
    this.inputs.set(
      func,
      [...inputs].filter((input) => input !== undefined),
    );
  }

  /** The inputs that a function or its callees read. They are passed down, so that WGSL can see which are uniform. */
  inputsOf(func: Func): readonly Input[] {
    return this.inputs.get(func) ?? [];
  }

  mustStay(instruction: Instruction): boolean {
    if (instruction.op === 'call') return this.withSideEffects.has(instruction.callee);
    if (instruction.op === 'output') return this.stage.outputs.has(instruction.varying);
    return effectOf(instruction) === 'writes';
  }

  /** Outside compute shaders WGSL has no barriers, and there are no other invocations to be ordered with. */
  barriers({ memory }: InstructionOf<'barrier'>): string[] {
    if (this.shader.stage !== 'compute') return [];
    const device = ['storageBarrier', ...(this.storesTexels ? ['textureBarrier'] : [])];
    return [...(memory === 'workgroup' ? [] : device), ...(memory === 'device' ? [] : ['workgroupBarrier'])];
  }
}
