/** The syntax of each instruction and constant expression, in every spelling since LLVM 3.0. */
import { placing } from '../refusal.ts';
import { type BasicBlock, indexOf, type Operand, type Operation } from './ast.ts';
import { CASTS, FLOAT_BINARY, IMPOSSIBLE, INTEGER_BINARY } from './opcodes.ts';
import { startsType } from './parse-types.ts';
import type { ValueParser } from './parse-values.ts';
import type { Token } from './tokens.ts';
import {
  elementPointerType,
  I1,
  type LlvmType,
  laneType,
  memberType,
  pointeeType,
  pointerType,
  structType,
  VOID_TYPE,
  withLanes,
} from './types.ts';

type Form = 'instruction' | 'expression';
/** `flags` are the words between the opcode and the first type. */
type Syntax = (p: ValueParser, flags: readonly string[], form: Form) => Omit<Operation, 'opcode'>;

const ORDERINGS = new Set(['unordered', 'monotonic', 'acquire', 'release', 'acq_rel', 'seq_cst']);
const CALL_PREFIXES = new Set(['tail', 'musttail', 'notail']);

function operands(p: ValueParser, count: number): Operand[] {
  const all = [p.operand()];
  while (all.length < count) {
    p.tokens.expect(',');
    all.push(p.operand());
  }
  return all;
}

/** An instruction gives the type once, and a constant expression twice. */
function pair(p: ValueParser, form: Form): Operand[] {
  const first = p.operand();
  p.tokens.expect(',');
  return [first, p.value(form === 'instruction' ? first.type : p.types.type())];
}

function trailingIndices(p: ValueParser): number[] {
  const indices: number[] = [];
  while (p.tokens.acceptComma(({ kind }) => kind === 'number')) indices.push(p.tokens.count());
  return indices;
}

/** Since LLVM 3.7, `load` and `getelementptr` name the pointee's type before the pointer. */
function pointerWithPointee(p: ValueParser): { pointee: LlvmType; pointer: Operand } {
  const first = p.types.type();
  if (!p.tokens.accept(',')) return { pointee: pointeeType(first), pointer: p.value(first) };
  p.namesPointees = true;
  return { pointee: first, pointer: p.operand() };
}

function countOrderings(p: ValueParser): number {
  const isOrdering = ({ text }: Token) => ORDERINGS.has(text) || text === 'syncscope' || text === 'singlethread';
  return p.attributes((token) => !isOrdering(token)).filter((word) => ORDERINGS.has(word)).length;
}

function block(p: ValueParser): BasicBlock {
  if (!p.locals) throw p.tokens.error('a constant cannot refer to a block');
  return p.locals.useBlock();
}

function label(p: ValueParser): BasicBlock {
  p.tokens.accept(',');
  p.tokens.expect('label');
  return block(p);
}

const typedLike =
  (count: number, typeOf: (all: Operand[]) => LlvmType): Syntax =>
  (p) => {
    const all = operands(p, count);
    return { type: typeOf(all), operands: all };
  };

const unary = typedLike(1, ([value]) => value.type);

const binary: Syntax = (p, _, form) => {
  const both = pair(p, form);
  return { type: both[0].type, operands: both };
};

const comparison: Syntax = (p, flags, form) => {
  const both = pair(p, form);
  return { type: withLanes(both[0].type, I1), operands: both, variant: flags.at(-1) };
};

const cast: Syntax = (p) => {
  const value = p.operand();
  p.tokens.expect('to');
  return { type: p.types.type(), operands: [value] };
};

/** Only its place is kept, so that a function that is never called may hold one. */
const impossible: Syntax = ({ tokens }) => {
  const continues = () => ['to', 'unwind', 'cleanup', 'catch', 'filter'].includes(tokens.current.text);
  while (tokens.continuesLine || (continues() && tokens.following.text !== ':')) tokens.skip();
  return { type: VOID_TYPE, operands: [] };
};

const call: Syntax = (p) => {
  const { tokens } = p;
  const written = p.types.type();
  // Before LLVM 3.7, a call that spelled out its signature gave the type of a pointer to the function.
  const pointee = written.kind === 'pointer' && !p.namesPointees ? written.pointee : undefined;
  const signature = pointee?.kind === 'function' ? pointee : written;
  const callee = p.value(pointerType(undefined));
  tokens.expect('(');
  const all = tokens.list(')', () => p.operand());
  p.attributes(({ text }) => !tokens.continuesLine || isOpcode(text) || CALL_PREFIXES.has(text));
  if (tokens.is('[')) tokens.skip();
  return { type: signature.kind === 'function' ? signature.result : signature, operands: all, callee };
};

const forAll = (opcodes: readonly string[], syntax: Syntax) => opcodes.map((opcode) => [opcode, syntax] as const);

const SYNTAX: ReadonlyMap<string, Syntax> = new Map([
  ...forAll([...INTEGER_BINARY, ...FLOAT_BINARY], binary),
  ...forAll(CASTS, cast),
  ...forAll(['icmp', 'fcmp'], comparison),
  ...forAll(['fneg', 'freeze'], unary),
  ...forAll(['fence', 'unreachable'], () => ({ type: VOID_TYPE, operands: [] })),
  ...forAll(Object.keys(IMPOSSIBLE), impossible),
  ...Object.entries<Syntax>({
    call,
    select: typedLike(3, (all) => all[1].type),
    extractelement: typedLike(2, ([vector]) => laneType(vector.type)),
    insertelement: typedLike(3, ([vector]) => vector.type),
    shufflevector: typedLike(3, ([vector, , mask]) => withLanes(mask.type, laneType(vector.type))),
    extractvalue: (p) => {
      const whole = p.operand();
      const indices = trailingIndices(p);
      return { type: indices.reduce(memberType, whole.type), operands: [whole], indices };
    },
    insertvalue: (p) => {
      const both = operands(p, 2);
      return { type: both[0].type, operands: both, indices: trailingIndices(p) };
    },
    getelementptr: (p) => {
      const { pointee, pointer } = pointerWithPointee(p);
      const all = [pointer];
      while (p.tokens.acceptComma((token) => startsType(token) || token.text === 'inrange')) {
        p.keywords();
        all.push(p.operand());
      }
      const type = elementPointerType(
        pointee,
        all.map((each) => each.type),
        all.slice(1).map(indexOf),
      );
      return { type, operands: all, elementType: pointee };
    },
    alloca: (p) => {
      const elementType = p.types.type();
      const count = p.tokens.acceptComma(startsType) ? [p.operand()] : [];
      return { type: pointerType(elementType), operands: count, elementType };
    },
    load: (p) => {
      const { pointee, pointer } = pointerWithPointee(p);
      countOrderings(p);
      return { type: pointee, operands: [pointer] };
    },
    /** Like every other access, it is given its pointer first. */
    store: (p) => {
      const [value, pointer] = operands(p, 2);
      countOrderings(p);
      return { type: VOID_TYPE, operands: [pointer, value] };
    },
    atomicrmw: (p, flags) => {
      const both = operands(p, 2);
      countOrderings(p);
      return { type: both[1].type, operands: both, variant: flags.at(-1) };
    },
    /** Before LLVM 3.5 it had one ordering, and gave the old value alone. */
    cmpxchg: (p) => {
      const all = operands(p, 3);
      return { type: countOrderings(p) > 1 ? structType([all[1].type, I1]) : all[1].type, operands: all };
    },
    phi: (p) => {
      const type = p.types.type();
      const values: Operand[] = [];
      const blocks: BasicBlock[] = [];
      do {
        p.tokens.expect('[');
        values.push(p.value(type));
        p.tokens.expect(',');
        blocks.push(block(p));
        p.tokens.expect(']');
      } while (p.tokens.acceptComma(({ text }) => text === '['));
      return { type, operands: values, blocks };
    },
    ret: (p) => {
      const type = p.types.type();
      return { type: VOID_TYPE, operands: type === VOID_TYPE ? [] : [p.value(type)] };
    },
    br: (p) => {
      if (p.tokens.is('label')) return { type: VOID_TYPE, operands: [], blocks: [label(p)] };
      return { type: VOID_TYPE, operands: [p.operand()], blocks: [label(p), label(p)] };
    },
    /** Read as a switch over its destinations' addresses. */
    indirectbr: (p) => {
      const address = p.operand();
      p.tokens.expect(',');
      p.tokens.expect('[');
      const targets = p.tokens.list(']', () => label(p));
      if (!targets.length) throw p.tokens.error('an indirectbr needs a destination');
      const cases = [...new Set(targets)];
      const addresses = cases.map(({ name }) => p.blockAddress(name, address.type));
      return { type: VOID_TYPE, operands: [address, ...addresses], blocks: [targets[0], ...cases] };
    },
    switch: (p) => {
      const all = [p.operand()];
      const blocks = [label(p)];
      p.tokens.expect('[');
      while (!p.tokens.accept(']')) {
        all.push(p.operand());
        blocks.push(label(p));
      }
      return { type: VOID_TYPE, operands: all, blocks };
    },
  }),
]);

export function isOpcode(word: string): boolean {
  return SYNTAX.has(word);
}

/** Words that may follow the opcode of a constant expression take no arguments but this one. */
function expressionFlags({ tokens }: ValueParser): string[] {
  const flags: string[] = [];
  while (!tokens.accept('(')) {
    flags.push(tokens.take('word', "'('").text);
    if (tokens.previous.text === 'inrange') tokens.skip();
  }
  return flags;
}

export function parseOperation(p: ValueParser, form: Form): Operation {
  const { tokens } = p;
  // LLVM 3.0 still read `volatile load`.
  if (CALL_PREFIXES.has(tokens.current.text) || tokens.is('volatile')) tokens.next();
  const token = tokens.current;
  const syntax = SYNTAX.get(token.text);
  if (!syntax) throw tokens.expected('an instruction');
  tokens.next();
  const isEnd = (next: Token) => startsType(next) || !tokens.continuesLine;
  const flags = form === 'expression' ? expressionFlags(p) : p.attributes(isEnd);
  const operation = { opcode: token.text, ...placing(tokens.range(token), () => syntax(p, flags, form)) };
  if (form === 'expression') tokens.expect(')');
  return operation;
}
