/** Decodes the record of each instruction that DXIL has. */
import { DX_OPERATIONS } from '../dxil/operations/table.ts';
import { ATOMIC_VARIANTS } from '../memory/atomics.ts';
import {
  elementPointerType,
  I1,
  type LlvmType,
  laneType,
  METADATA_TYPE,
  memberType,
  pointeeType,
  pointerType,
  structType,
  VOID_TYPE,
  withLanes,
} from '../syntax/types.ts';
import { damaged, type Field, signedField } from './bitstream.ts';
import type { MetadataTable } from './metadata-table.ts';
import { binaryOpcode, castOpcode, comparison, type ValueTable } from './value-table.ts';

export const InstructionCode = {
  blockCount: 1,
  binary: 2,
  cast: 3,
  extractElement: 6,
  insertElement: 7,
  shuffle: 8,
  return: 10,
  branch: 11,
  switch: 12,
  unreachable: 15,
  phi: 16,
  alloca: 19,
  load: 20,
  extractValue: 26,
  insertValue: 27,
  compare: 28,
  select: 29,
  sameLocation: 33,
  call: 34,
  location: 35,
  fence: 36,
  atomicUpdate: 38,
  atomicLoad: 41,
  elementPointer: 43,
  store: 44,
  atomicStore: 45,
  compareExchange: 46,
} as const;

/** An operand, which may be defined further on. */
interface Reference {
  readonly id: number;
  readonly type: LlvmType;
}

/** Takes a record's fields in turn, and spells what they refer to. */
export class Fields {
  private at = 0;
  /** The id that the instruction's result will have. Operands count back from it. */
  private readonly next: number;

  constructor(
    private readonly fields: readonly Field[],
    readonly values: ValueTable,
    readonly metadata: MetadataTable,
    readonly label: (block: number) => string,
  ) {
    this.next = values.all.length;
  }

  get left(): number {
    return this.fields.length - this.at;
  }

  number(): number {
    return Number(this.fields[this.at++] ?? damaged('an instruction has too few fields'));
  }

  optional(): number {
    return this.left ? this.number() : 0;
  }

  type(): LlvmType {
    return this.values.types.at(this.number());
  }

  /** Of a type that the instruction implies. */
  id(): number {
    return (this.next - this.number()) | 0;
  }

  signedId(): number {
    return this.next - Number(signedField(this.number()));
  }

  /** Followed by its type if it is not defined yet. */
  operand(): Reference {
    const id = this.id();
    return { id, type: id < this.next ? this.values.at(id).type : this.type() };
  }

  /** Repeats `item` while at least `size` fields are left. */
  rest<T>(size: number, item: () => T): T[] {
    const items: T[] = [];
    while (this.left >= size) items.push(item());
    return items;
  }

  list(...operands: readonly (Reference | number)[]): string {
    return operands.map((operand) => this.values.typed(typeof operand === 'number' ? operand : operand.id)).join(', ');
  }
}

/** The text comes later, once every value and block has its name. */
export interface Decoded {
  readonly type: LlvmType;
  readonly text: () => string;
  readonly comment?: string;
  readonly endsBlock?: boolean;
}

type Decoder = (f: Fields) => Decoded;

const ORDERINGS = ['', 'unordered', 'monotonic', 'acquire', 'release', 'acq_rel', 'seq_cst'];
const FAST_MATH = ['fast', 'nnan', 'ninf', 'nsz', 'arcp'];
const EXPLICIT_ALLOCA_TYPE = 1 << 6;
export const EXPLICIT_CALL_TYPE = 1 << 15;

const ordering = (f: Fields): string => ORDERINGS[f.number()] ?? damaged('an atomic has no such ordering');
export const alignment = (field: number): string => (field & 31 ? `, align ${2 ** ((field & 31) - 1)}` : '');
const terminator = (text: () => string): Decoded => ({ type: VOID_TYPE, text, endsBlock: true });

function flagsText(opcode: string, flags: number): string {
  const names = opcode.startsWith('f') ? FAST_MATH : /div|shr/.test(opcode) ? ['exact'] : ['nuw', 'nsw'];
  const set = names.filter((_, bit) => (flags >> bit) & 1);
  return (set[0] === 'fast' ? ['fast'] : set).map((flag) => ` ${flag}`).join('');
}

/** Alignment and volatility, and then an ordering if it is atomic. */
function accessTraits(f: Fields, isAtomic: boolean): { before: string; after: string } {
  const [align, isVolatile] = [f.number(), f.number()];
  return {
    before: `${isAtomic ? ' atomic' : ''}${isVolatile ? ' volatile' : ''}`,
    after: `${isAtomic ? ` ${ordering(f)}` : ''}${alignment(align)}`,
  };
}

const load =
  (isAtomic: boolean): Decoder =>
  (f) => {
    const pointer = f.operand();
    const type = f.left % 2 ? f.type() : pointeeType(pointer.type);
    const { before, after } = accessTraits(f, isAtomic);
    return { type, text: () => `load${before} ${type.text}, ${f.list(pointer)}${after}` };
  };

const store =
  (isAtomic: boolean): Decoder =>
  (f) => {
    const [pointer, value] = [f.operand(), f.operand()];
    const { before, after } = accessTraits(f, isAtomic);
    return { type: VOID_TYPE, text: () => `store${before} ${f.list(value, pointer)}${after}` };
  };

const call: Decoder = (f) => {
  const [, convention] = [f.number(), f.number()];
  const explicit = convention & EXPLICIT_CALL_TYPE ? f.type() : undefined;
  const callee = f.operand();
  const signature = explicit ?? pointeeType(callee.type);
  if (signature.kind !== 'function' || signature.variadic) damaged('a call has no function that DXIL could call');
  const ids = signature.parameters.map(() => f.id());
  const argument = (id: number, at: number) =>
    signature.parameters[at] === METADATA_TYPE ? `metadata ${f.metadata.reference(id)}` : f.list(id);
  const isOperation = String(f.values.all[callee.id]?.text).includes('dx.op.');
  return {
    type: signature.result,
    text: () => `call ${signature.result.text} ${f.values.text(callee.id)}(${ids.map(argument).join(', ')})`,
    comment: isOperation ? DX_OPERATIONS[f.values.all[ids[0]]?.integer ?? -1]?.[0] : undefined,
  };
};

export const DECODERS: Readonly<Record<number, Decoder>> = {
  [InstructionCode.call]: call,
  [InstructionCode.load]: load(false),
  [InstructionCode.atomicLoad]: load(true),
  [InstructionCode.store]: store(false),
  [InstructionCode.atomicStore]: store(true),
  [InstructionCode.binary]: (f) => {
    const [left, right] = [f.operand(), f.id()];
    const opcode = binaryOpcode(f.number(), left.type);
    const flags = flagsText(opcode, f.optional());
    return { type: left.type, text: () => `${opcode}${flags} ${f.list(left)}, ${f.values.text(right)}` };
  },
  [InstructionCode.compare]: (f) => {
    const [left, right] = [f.operand(), f.id()];
    const { opcode, predicate } = comparison(f.number());
    const flags = flagsText(opcode, f.optional());
    return {
      type: withLanes(left.type, I1),
      text: () => `${opcode}${flags} ${predicate} ${f.list(left)}, ${f.values.text(right)}`,
    };
  },
  [InstructionCode.cast]: (f) => {
    const [value, type, opcode] = [f.operand(), f.type(), castOpcode(f.number())];
    return { type, text: () => `${opcode} ${f.list(value)} to ${type.text}` };
  },
  [InstructionCode.select]: (f) => {
    const [ifTrue, ifFalse, condition] = [f.operand(), f.id(), f.operand()];
    return { type: ifTrue.type, text: () => `select ${f.list(condition, ifTrue, ifFalse)}` };
  },
  [InstructionCode.extractElement]: (f) => {
    const [vector, index] = [f.operand(), f.operand()];
    return { type: laneType(vector.type), text: () => `extractelement ${f.list(vector, index)}` };
  },
  [InstructionCode.insertElement]: (f) => {
    const [vector, element, index] = [f.operand(), f.id(), f.operand()];
    return { type: vector.type, text: () => `insertelement ${f.list(vector, element, index)}` };
  },
  [InstructionCode.shuffle]: (f) => {
    const [first, second, mask] = [f.operand(), f.id(), f.operand()];
    return {
      type: withLanes(mask.type, laneType(first.type)),
      text: () => `shufflevector ${f.list(first, second, mask)}`,
    };
  },
  [InstructionCode.extractValue]: (f) => {
    const [whole, indices] = [f.operand(), f.rest(1, () => f.number())];
    return {
      type: indices.reduce(memberType, whole.type),
      text: () => `extractvalue ${f.list(whole)}, ${indices.join(', ')}`,
    };
  },
  [InstructionCode.insertValue]: (f) => {
    const [whole, member, indices] = [f.operand(), f.operand(), f.rest(1, () => f.number())];
    return { type: whole.type, text: () => `insertvalue ${f.list(whole, member)}, ${indices.join(', ')}` };
  },
  [InstructionCode.elementPointer]: (f) => {
    const [isInbounds, source, first] = [f.number(), f.type(), f.operand()];
    const indices = f.rest(1, () => f.operand());
    const types = [first, ...indices].map(({ type }) => type);
    const type = elementPointerType(
      source,
      types,
      indices.map(({ id }) => f.values.all[id]?.integer),
    );
    const operands = () => [first, ...indices].map((operand) => f.list(operand)).join(', ');
    return { type, text: () => `getelementptr${isInbounds ? ' inbounds' : ''} ${source.text}, ${operands()}` };
  },
  [InstructionCode.alloca]: (f) => {
    const [given, , count, align] = [f.type(), f.type(), f.number(), f.number()];
    const held = align & EXPLICIT_ALLOCA_TYPE ? given : pointeeType(given);
    const isOne = f.values.all[count]?.integer === 1;
    return {
      type: pointerType(held),
      text: () => `alloca ${held.text}${isOne ? '' : `, ${f.list(count)}`}${alignment(align)}`,
    };
  },
  [InstructionCode.atomicUpdate]: (f) => {
    const [pointer, value, variant, , order] = [
      f.operand(),
      f.id(),
      ATOMIC_VARIANTS[f.number()],
      f.number(),
      ordering(f),
    ];
    return { type: pointeeType(pointer.type), text: () => `atomicrmw ${variant} ${f.list(pointer, value)} ${order}` };
  },
  [InstructionCode.compareExchange]: (f) => {
    const [pointer, expected, desired, , success, , failure] = [
      f.operand(),
      f.operand(),
      f.id(),
      f.number(),
      ordering(f),
      f.number(),
      ordering(f),
    ];
    return {
      type: structType([expected.type, I1]),
      text: () => `cmpxchg ${f.list(pointer, expected, desired)} ${success} ${failure}`,
    };
  },
  [InstructionCode.fence]: (f) => {
    const order = ordering(f);
    return { type: VOID_TYPE, text: () => `fence ${order}` };
  },
  [InstructionCode.phi]: (f) => {
    const [type, incoming] = [f.type(), f.rest(2, () => [f.signedId(), f.number()])];
    return {
      type,
      text: () =>
        `phi ${type.text} ${incoming.map(([id, block]) => `[ ${f.values.text(id)}, ${f.label(block)} ]`).join(', ')}`,
    };
  },
  [InstructionCode.unreachable]: () => terminator(() => 'unreachable'),
  [InstructionCode.return]: (f) => {
    const value = f.left ? f.operand() : undefined;
    return terminator(() => `ret ${value ? f.list(value) : 'void'}`);
  },
  [InstructionCode.branch]: (f) => {
    const first = f.number();
    if (!f.left) return terminator(() => `br label ${f.label(first)}`);
    const [second, condition] = [f.number(), f.id()];
    return terminator(() => `br ${f.list(condition)}, label ${f.label(first)}, label ${f.label(second)}`);
  },
  [InstructionCode.switch]: (f) => {
    const [, value, fallback, cases] = [f.type(), f.id(), f.number(), f.rest(2, () => [f.number(), f.number()])];
    const lines = () => cases.map(([id, block]) => `    ${f.list(id)}, label ${f.label(block)}\n`).join('');
    return terminator(() => `switch ${f.list(value)}, label ${f.label(fallback)} [\n${lines()}  ]`);
  },
};
