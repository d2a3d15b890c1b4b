/** Writes bitcode and DXIL containers, for testing the readers. */
import { BITCODE_MAGIC, BlockId } from '../../core/front/llvm/binary/bitstream.ts';
import { ModuleCode, SymbolCode } from '../../core/front/llvm/binary/disassemble.ts';
import { EXPLICIT_CALL_TYPE, InstructionCode } from '../../core/front/llvm/binary/instructions.ts';
import { MetadataCode } from '../../core/front/llvm/binary/metadata-table.ts';
import { TypeCode } from '../../core/front/llvm/binary/type-table.ts';
import { ConstantCode } from '../../core/front/llvm/binary/value-table.ts';

/** A code, then fields. A string stands for its characters. */
export type Entry = readonly (number | string)[] | { readonly id: number; readonly entries: readonly Entry[] };

const ID_WIDTH = 4;
const characters = (text: string): number[] => [...new TextEncoder().encode(text)];

class BitWriter {
  readonly bits: number[] = [];

  fixed(value: number, width: number): void {
    for (let bit = 0; bit < width; bit++) this.bits.push(Math.floor(value / 2 ** bit) % 2);
  }

  variable(value: number, width: number): void {
    const more = 2 ** (width - 1);
    this.fixed(value < more ? value : (value % more) + more, width);
    if (value >= more) this.variable(Math.floor(value / more), width);
  }

  align(): void {
    this.fixed(0, -this.bits.length & 31);
  }

  /** A record that ends in a string goes through an abbreviation of its own: literals, then an array of bytes. */
  block(id: number, entries: readonly Entry[], outerWidth: number): void {
    this.fixed(1, outerWidth);
    this.variable(id, 8);
    this.variable(ID_WIDTH, 4);
    this.align();
    this.fixed(0, 32);
    let nextAbbreviation = 4;
    for (const entry of entries) {
      if ('id' in entry) this.block(entry.id, entry.entries, ID_WIDTH);
      else if (typeof entry.at(-1) === 'string' && nextAbbreviation < 2 ** ID_WIDTH)
        this.abbreviated(entry, nextAbbreviation++);
      else {
        const [code, ...fields] = entry.flatMap((field) => (typeof field === 'string' ? characters(field) : field));
        this.fixed(3, ID_WIDTH);
        for (const field of [code, fields.length, ...fields]) this.variable(field, 6);
      }
    }
    this.fixed(0, ID_WIDTH);
    this.align();
  }

  private abbreviated(entry: readonly (number | string)[], id: number): void {
    this.fixed(2, ID_WIDTH);
    this.variable(entry.length + 1, 5);
    for (const literal of entry.slice(0, -1)) {
      this.fixed(1, 1);
      this.variable(Number(literal), 8);
    }
    const [ARRAY, FIXED] = [3, 1];
    for (const encoding of [ARRAY, FIXED]) this.fixed(encoding << 1, 4);
    this.variable(8, 5);
    const bytes = characters(String(entry.at(-1)));
    this.fixed(id, ID_WIDTH);
    this.variable(bytes.length, 6);
    for (const byte of bytes) this.fixed(byte, 8);
  }
}

export function bitcode(module: readonly Entry[]): Uint8Array {
  const writer = new BitWriter();
  writer.fixed(BITCODE_MAGIC, 32);
  writer.block(BlockId.module, module, 2);
  const bytes = new Uint8Array(writer.bits.length / 8);
  for (const [at, bit] of writer.bits.entries()) bytes[at >> 3] |= bit << (at & 7);
  return bytes;
}

export const words = (...values: number[]): number[] => [...new Uint8Array(Uint32Array.from(values).buffer)];

export function programPart(code: Uint8Array): number[] {
  return [...words(0x50060, code.length / 4 + 6), ...characters('DXIL'), ...words(0x100, 16, code.length), ...code];
}

export function container(parts: Readonly<Record<string, readonly number[]>>): Uint8Array {
  const bodies = Object.entries(parts).map(([name, bytes]) => [...characters(name), ...words(bytes.length), ...bytes]);
  const offsetOf = (part: number) => 32 + bodies.length * 4 + bodies.slice(0, part).flat().length;
  const [size, offsets] = [offsetOf(bodies.length), bodies.map((_, part) => offsetOf(part))];
  return Uint8Array.from([
    ...characters('DXBC'),
    ...words(0, 0, 0, 0, 1, size, bodies.length, ...offsets),
    ...bodies.flat(),
  ]);
}

/** A compute shader that stores 1 + 2 + 3 + 4 at the start of the raw buffer `name`, from a loop on line 2 of sum.hlsl. */
export function summingModule(name = 'Io'): Entry[] {
  const T = {
    void: 0,
    i1: 1,
    i8: 2,
    i32: 3,
    bytes: 4,
    handle: 5,
    main: 6,
    create: 7,
    store: 8,
    mainPointer: 9,
    resource: 10,
  };
  const V = {
    main: 0,
    create: 1,
    store: 2,
    zero: 3,
    one: 4,
    four: 5,
    raw: 6,
    createOp: 7,
    storeOp: 8,
    undef: 9,
    byteOne: 10,
    no: 11,
    symbol: 12,
  };
  const [handle, count, sum, next, total, more, end] = [13, 14, 15, 16, 17, 18, 19];
  const back = (from: number, ...ids: number[]) => ids.map((id) => from - id);
  const signedBack = (from: number, id: number) => (from >= id ? (from - id) * 2 : (id - from) * 2 + 1);
  const { string, value, node } = MetadataCode;
  const metadata: Entry[] = [
    ...[V.zero, V.one, V.four, V.raw].map((id) => [value, T.i32, id]),
    [value, T.mainPointer, V.main],
    [value, T.resource, V.symbol],
    ...['cs', 'main', name, 'sum.hlsl', 'void main() {\n  for (;;);\n}\n'].map((text) => [string, text]),
    // Operands count from 1 here: the values are 1 to 6 and the strings 7 to 11.
    [node, 7],
    [node, 1, 6, 9, 1, 1, 2, 4],
    [node, 13],
    [node, 0, 14, 0, 0],
    [node, 2, 2, 2],
    [node, 3, 16],
    [node, 5, 8, 0, 15, 17],
    [node, 10, 11],
    [16, 0, 10, 0],
    [21, 0, 20, 8, 0, 20, 1],
    ...Object.entries({
      'dx.shaderModel': 11,
      'dx.resources': 14,
      'dx.entryPoints': 17,
      'dx.source.contents': 18,
    }).flatMap(([key, id]) => [
      [MetadataCode.name, key],
      [MetadataCode.namedNode, id],
    ]),
  ];
  const { call, binary, phi, branch } = InstructionCode;
  const code: Entry[] = [
    [InstructionCode.blockCount, 3],
    [call, 0, EXPLICIT_CALL_TYPE, T.create, ...back(handle, V.create, V.createOp, V.byteOne, V.zero, V.zero, V.no)],
    [branch, 1],
    [phi, T.i32, signedBack(count, V.zero), 0, signedBack(count, next), 1],
    [phi, T.i32, signedBack(sum, V.zero), 0, signedBack(sum, total), 1],
    [binary, ...back(next, count, V.one), 0],
    [InstructionCode.location, 2, 3, 21, 0],
    [binary, ...back(total, sum, next), 0, 2],
    [InstructionCode.sameLocation],
    [InstructionCode.compare, ...back(more, next, V.four), 36],
    [branch, 1, 2, end - more],
    [
      call,
      0,
      EXPLICIT_CALL_TYPE,
      T.store,
      ...back(end, V.store, V.storeOp, handle, V.zero, V.undef, total, V.undef, V.undef, V.undef, V.byteOne),
    ],
    [InstructionCode.return],
    {
      id: BlockId.symbols,
      entries: [
        [SymbolCode.value, total, 'total'],
        [SymbolCode.block, 1, 'again'],
      ],
    },
  ];
  const types: Entry[] = [
    [TypeCode.void],
    ...[1, 8, 32].map((bits) => [TypeCode.integer, bits]),
    [TypeCode.pointer, T.i8, 0],
    [TypeCode.name, 'dx.types.Handle'],
    [TypeCode.namedStruct, 0, T.bytes],
    [TypeCode.function, 0, T.void],
    [TypeCode.function, 0, T.handle, T.i32, T.i8, T.i32, T.i32, T.i1],
    [TypeCode.function, 0, T.void, T.i32, T.handle, ...new Array<number>(6).fill(T.i32), T.i8],
    [TypeCode.pointer, T.main, 0],
    [TypeCode.pointer, T.handle, 0],
  ];
  const constants: Entry[] = [
    [ConstantCode.null],
    ...[1, 4, 11, 57, 69].map((integer) => [ConstantCode.integer, integer * 2]),
    [ConstantCode.undef],
    [ConstantCode.setType, T.i8],
    [ConstantCode.integer, 2],
    [ConstantCode.setType, T.i1],
    [ConstantCode.null],
    [ConstantCode.setType, T.resource],
    [ConstantCode.undef],
  ];
  return [
    [ModuleCode.version, 1],
    { id: BlockId.types, entries: types },
    [ModuleCode.triple, 'dxil-ms-dx'],
    ...[T.main, T.create, T.store].map((type) => [ModuleCode.function, type, 0, Number(type !== T.main), 0]),
    { id: BlockId.constants, entries: constants },
    { id: BlockId.metadata, entries: metadata },
    {
      id: BlockId.symbols,
      entries: ['main', 'dx.op.createHandle', 'dx.op.bufferStore.i32'].map((text, id) => [SymbolCode.value, id, text]),
    },
    { id: BlockId.function, entries: code },
  ];
}
