/** A parsed LLVM module. The spellings of every version parse to this one form. */
import type { ListingPlace, SourceRange } from '../../../ir/source.ts';
import type { LlvmType } from './types.ts';

/** A parameter or the result of an instruction. Every use shares the one object. */
export interface Local {
  /** With its `%`. */
  readonly name: string;
  readonly type: LlvmType;
}

export type Operand = {
  readonly type: LlvmType;
  /** Of an argument that is a pointer. */
  readonly align?: number;
} & (
  | { readonly kind: 'local'; readonly local: Local }
  | { readonly kind: 'global'; readonly name: string }
  | { readonly kind: 'integer'; readonly value: bigint }
  /** As bits, since a number would lose the payload of a NaN. */
  | { readonly kind: 'float'; readonly bits: bigint }
  | { readonly kind: 'zero' | 'undef' | 'poison' }
  | { readonly kind: 'aggregate'; readonly parts: readonly Operand[] }
  | { readonly kind: 'expression'; readonly operation: Operation }
  | { readonly kind: 'metadata'; readonly metadata: Metadata }
  /** Refused if it is ever used. */
  | { readonly kind: 'unsupported'; readonly what: string }
);

/** What an instruction and a constant expression have in common. */
export interface Operation {
  readonly opcode: string;
  readonly type: LlvmType;
  readonly operands: readonly Operand[];
  /** A comparison's predicate, or the operation of an `atomicrmw`. */
  readonly variant?: string;
  /** Of `extractvalue` and `insertvalue`. */
  readonly indices?: readonly number[];
  /** What an `alloca` holds, or a `getelementptr` steps over. */
  readonly elementType?: LlvmType;
  readonly callee?: Operand;
  /** A branch's targets (a switch's default first), or the block that each operand of a phi comes from. */
  readonly blocks?: readonly BasicBlock[];
}

export type Attachments = ReadonlyMap<string, Metadata>;

export interface Instruction extends Operation {
  readonly result?: Local;
  readonly align?: number;
  readonly attachments: Attachments;
  readonly place: ListingPlace;
}

export interface BasicBlock {
  readonly name: string;
  /** The last one, and no other, is a terminator. */
  readonly instructions: Instruction[];
}

export interface Parameter {
  readonly local: Local;
  /** The type that a `byval` parameter copies. */
  readonly byValue?: LlvmType;
}

export interface LlvmFunction {
  readonly kind: 'function';
  readonly name: string;
  readonly result: LlvmType;
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  /** Its linkage and calling convention, among others. */
  readonly keywords: readonly string[];
  /** A declaration has none. */
  readonly blocks: readonly BasicBlock[];
  readonly range: SourceRange;
}

export interface GlobalVariable {
  readonly kind: 'variable';
  readonly name: string;
  readonly type: LlvmType;
  readonly addressSpace: number;
  readonly isConstant: boolean;
  readonly initializer?: Operand;
  readonly align?: number;
  readonly attachments: Attachments;
  readonly range: SourceRange;
}

/** Keywords such as `DW_TAG_member` are strings. */
export type Metadata = null | string | number | Operand | MetadataNode;

export interface MetadataNode {
  readonly kind: 'node';
  /** Such as `DILocation`; empty for a plain tuple. */
  name: string;
  readonly items: Metadata[];
  readonly fields: Map<string, Metadata>;
}

export interface LlvmModule {
  readonly dataLayout: string;
  /** The `"key"="value"` attributes of every attribute group, taken together. */
  readonly settings: ReadonlyMap<string, string>;
  readonly symbols: ReadonlyMap<string, LlvmFunction | GlobalVariable>;
  readonly namedMetadata: ReadonlyMap<string, MetadataNode>;
  readonly numberedMetadata: readonly MetadataNode[];
}

export function integerOf(operand: Operand | undefined): number | undefined {
  if (operand?.kind === 'integer') return Number(operand.value);
  return operand?.kind === 'zero' ? 0 : undefined;
}

/** A `getelementptr` of vectors repeats a struct's index in every lane. */
export function indexOf(operand: Operand): number | undefined {
  if (operand.kind !== 'aggregate') return integerOf(operand);
  const first = integerOf(operand.parts[0]);
  return operand.parts.every((part) => integerOf(part) === first) ? first : undefined;
}

export function innerOperands(operand: Operand): readonly Operand[] {
  return operand.kind === 'aggregate' ? operand.parts : operand.kind === 'expression' ? operand.operation.operands : [];
}

export function withoutCasts(operand: Operand): Operand {
  const isCast = operand.kind === 'expression' && /^(bit|addrspace)cast$/.test(operand.operation.opcode);
  return isCast ? withoutCasts(operand.operation.operands[0]) : operand;
}

/** The name of the function that a direct call calls; empty for anything else. */
export function calleeName({ callee }: Operation): string {
  const target = callee && withoutCasts(callee);
  return target?.kind === 'global' ? target.name : '';
}

export function localOperand(local: Local): Operand {
  return { kind: 'local', type: local.type, local };
}

export function successorsOf({ instructions }: BasicBlock): readonly BasicBlock[] {
  return instructions[instructions.length - 1].blocks ?? [];
}
