/** The instructions that are not pure arithmetic (for those, see `operations/`), and what each one means. */
import type { Step } from './debug-info.ts';
import type { Block, Func, Resource, Storage, Value, Varying } from './module.ts';
import type { PureOp } from './operations/table.ts';
import type { Origin } from './source.ts';
import type { RayQueryValue, SystemValue } from './system-values.ts';
import type { Type } from './types.ts';

/** Names a `block`, `loop` or `switch`, so that a `break` or `continue` at any depth inside it can refer to it. */
export interface Label {
  readonly name: string;
}

export interface SwitchCase {
  readonly values: readonly number[];
  readonly body: Block;
}

/** On 32 or 64 bits. `compareExchange` never fails spuriously. It and `exchange` also work on f32, by its bits. */
export type AtomicOperation = 'add' | 'and' | 'or' | 'xor' | 'min' | 'max' | 'exchange' | 'compareExchange';
export type WaveOperation = 'add' | 'mul' | 'min' | 'max' | 'and' | 'or' | 'xor';

/** With none of `bias`, `level` and the gradients, the level comes from the quad's derivatives. */
export interface SampleOperands {
  readonly texture: Value;
  readonly sampler: Value;
  /** f32, as many as `coordinateCount`. */
  readonly coordinate: Value;
  /** u32, clamped to the last layer. Present exactly when the texture is an array. */
  readonly layer?: Value;
  readonly bias?: Value;
  readonly level?: Value;
  readonly gradientX?: Value;
  readonly gradientY?: Value;
  readonly minLevel?: Value;
  /** Makes this a comparison, whose result is one f32 unless it is a gather. */
  readonly reference?: Value;
  /** i32 texels; need not be constant. */
  readonly offset?: Value;
}

type None = Record<never, never>;

/** Each instruction's fields besides its operands, which the comments give in parentheses. */
export interface Attributes {
  /** (value) Between scalars, or vectors of one width. See `convertScalar`. */
  convert: None;
  /** (value) Between scalars and vectors of the same total bits, low components first. Not for booleans. */
  bitcast: None;
  /** (...parts) One operand for each component, element or member. */
  construct: None;
  /** (composite) */
  extract: { readonly index: number };
  /** (vector) Two to four of its components. */
  swizzle: { readonly components: readonly number[] };
  /** (vector or array, u32 index) The index is clamped to the last element. */
  extractDynamic: None;
  /** (u32 index, u32 length) The index clamped to below the length, marked so that the bounds check can see it. */
  boundIndex: None;

  /** (initializer?) A function-space pointer to a variable, set afresh each time this runs. */
  var: Storage;
  /** (pointer, u32 index) A pointer to a component, element or member. Clamped like `extractDynamic`; constant for a struct. */
  access: None;
  /** (pointer) */
  load: None;
  /** (workgroup pointer) A load between two barriers, whose result WGSL takes to be uniform. Only `legalizeControl` emits it. */
  uniformLoad: None;
  /** (pointer, value) Touches nothing but the pointee, even if that is one component of a shared vector. */
  store: None;
  /** (workgroup pointer, value, comparand?) The old value. */
  atomic: { readonly operation: AtomicOperation };

  /** (condition) */
  if: { readonly then: Block; readonly otherwise: Block };
  /** Runs its body once. A `break` to it is a jump forwards. */
  block: { readonly label: Label; readonly body: Block };
  /** Runs `body` and `continuing` until a `break`. `continuing` sees no values of `body`, and is left only by `breakIf`. */
  loop: { readonly label: Label; readonly body: Block; readonly continuing: Block };
  /** (i32 or u32 selector) Runs one case, with no falling through. */
  switch: { readonly label: Label; readonly cases: readonly SwitchCase[]; readonly otherwise: Block };
  break: { readonly target: Label };
  /** Goes to the loop's `continuing`. */
  continue: { readonly target: Label };
  /** (condition) Leaves the loop whose `continuing` it ends. */
  breakIf: None;
  /** (value?) */
  return: None;
  /** (...arguments) */
  call: { readonly callee: Func };
  /** Makes the lane a helper: it runs on for the sake of derivatives, but writes nothing more. */
  discard: None;
  /** Orders memory; with `sync`, also waits for the workgroup. It may stand in control flow that WGSL cannot prove uniform. */
  barrier: { readonly sync: boolean; readonly memory: 'workgroup' | 'device' | 'all' };

  systemValue: { readonly name: SystemValue };
  /** (u32 vertex, in a geometry shader) */
  input: { readonly varying: Varying };
  /** (value, u32 vertex or primitive in a mesh shader) Sets the whole varying, or one component of it to a scalar. */
  output: { readonly varying: Varying; readonly component?: number };

  /** (u32 index, if the resource is an array) Its handle; null if nothing is bound there. */
  resource: { readonly resource: Resource };
  /** (u32 index) A handle from the resource heap, or from the sampler heap if the type is a sampler. */
  heapResource: None;
  /**
   * (buffer, u32 byte offset) A scalar or vector, not boolean, aligned to its component (to four bytes for 64 bits).
   * Each component that is out of bounds or behind a null handle reads as zero, and is not written by a store.
   */
  bufferLoad: None;
  /** (buffer, u32 byte offset, value) */
  bufferStore: None;
  /** (buffer, u32 byte offset, value, comparand?) The old value. */
  bufferAtomic: { readonly operation: AtomicOperation };
  /** (buffer) In bytes. */
  bufferSize: None;
  /** (buffer) Adds to the buffer's hidden counter, and gives the old count. */
  bufferCounter: { readonly delta: 1 | -1 };
  /**
   * (texture, u32 coordinates then layer, u32 level or sample) Four components: zeros if out of bounds, and (0, 0, 0, 1)
   * in the channels that the format lacks.
   */
  textureLoad: None;
  /** (texture, u32 coordinates then layer, four components) */
  textureStore: None;
  /** (texture, u32 coordinates then layer, value, comparand?) The old value of the first channel. */
  textureAtomic: { readonly operation: AtomicOperation };
  /** (texture, u32 level) u32x4: width, height, depth or layers (cubes, for a cube array), then levels or samples. */
  textureSize: None;
  /** `roles` names the operands in order; read them with `sampleOperands`. `gather` is the channel to gather. */
  textureSample: { readonly roles: readonly (keyof SampleOperands)[]; readonly gather?: number };
  /** (texture, sampler, f32 coordinates) The level that a sample would use. */
  textureLevelOfDetail: { readonly clamped: boolean };

  /** (float value) Also valid in compute-like stages, whose quads are as in shader model 6.6. */
  derivative: { readonly axis: 'x' | 'y'; readonly precision: 'coarse' | 'fine' | 'any' };
  /** (value) Over the active lanes of the wave. */
  waveReduce: { readonly operation: WaveOperation };
  /** (value) Over the active lanes before this one. */
  wavePrefix: { readonly operation: 'add' | 'mul' };
  /** (condition) u32x4, one bit a lane. */
  waveBallot: None;
  /** (value, u32 lane) The lane need not be uniform. */
  waveReadLane: None;
  /** (value) */
  waveReadFirst: None;
  /** (value, u32 lane within the quad) */
  quadRead: None;
  /** (value) */
  quadSwap: { readonly direction: 'x' | 'y' | 'diagonal' };

  /** Appends the outputs as they stand to the stream's strip. */
  emitVertex: { readonly stream: number };
  cutStrip: { readonly stream: number };
  /** (u32 vertices, u32 primitives) */
  setMeshCounts: None;
  /** (u32 primitive, its u32 vertex indices) */
  meshIndices: None;
  /** (u32x3 groups, payload) Front ends put a barrier before they load the payload. Payloads match across stages scalar by scalar. */
  dispatchMesh: None;
  meshPayload: None;

  /** (structure, flags, mask, hit group offset, hit group stride, miss index, origin, tMin, direction, tMax, payload pointer) */
  traceRay: None;
  /** (f32 t, u32 kind, attributes) Whether the hit was accepted. */
  reportHit: None;
  /** (u32 index, parameter pointer) */
  callShader: None;
  /** These two end the any-hit shader from any depth of call. The payload keeps what was written to it before. */
  ignoreHit: None;
  acceptHitAndEndSearch: None;
  /** (query pointer, structure, flags, mask, origin, tMin, direction, tMax) `flags` includes those of the query's type. */
  rayQueryTrace: None;
  /** (query pointer) Whether there is a candidate. */
  rayQueryProceed: None;
  /** (query pointer) */
  rayQueryAbort: None;
  /** (query pointer, f32 t if the candidate is procedural) */
  rayQueryCommit: None;
  /** (query pointer) */
  rayQueryValue: { readonly name: RayQueryValue; readonly committed: boolean };

  /** The operands are the values and indices that the step's writes refer to. Does nothing unless traced. */
  step: { readonly step: Step };
  /** (...scalars or vectors) C's printf, one line a call. */
  print: { readonly format: string };
  /** (condition) Does nothing unless hazards are checked. */
  assert: { readonly text: string };
}

export type StructuralOp = keyof Attributes;
export type Op = StructuralOp | PureOp;

interface InstructionBase<O extends Op> {
  readonly kind: 'instruction';
  readonly op: O;
  /** Void if there is no result. */
  readonly type: Type;
  operands: Value[];
  /** Absent on code that a pass made up. */
  readonly origin?: Origin;
}

export type PureInstruction = InstructionBase<PureOp>;
export type InstructionOf<O extends StructuralOp> = { [K in O]: InstructionBase<K> & Attributes[K] }[O];
export type Instruction = PureInstruction | InstructionOf<StructuralOp>;

export function sampleOperands({ roles, operands }: InstructionOf<'textureSample'>): SampleOperands {
  const named: { -readonly [Role in keyof SampleOperands]?: Value } = {};
  for (const [position, role] of roles.entries()) named[role] = operands[position];
  return named as SampleOperands;
}

export function nestedBlocks(instruction: Instruction): readonly Block[] {
  switch (instruction.op) {
    case 'if':
      return [instruction.then, instruction.otherwise];
    case 'block':
      return [instruction.body];
    case 'loop':
      return [instruction.body, instruction.continuing];
    case 'switch':
      return [...instruction.cases.map((switchCase) => switchCase.body), instruction.otherwise];
    default:
      return NO_BLOCKS;
  }
}

const NO_BLOCKS: readonly Block[] = [];

/** Whether control never passes to the next instruction. Nothing may follow one of these in its block. */
export function isTerminator({ op }: Instruction): boolean {
  return op === 'break' || op === 'continue' || op === 'return';
}
