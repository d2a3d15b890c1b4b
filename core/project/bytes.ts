/** Bytes as text, and as the typed elements that projects speak of. */
import { readScalar, writeScalar } from '../ir/scalars.ts';
import { SCALARS } from '../ir/types.ts';
import type { ElementType } from './resource-schema.ts';

/** Small enough to be a function's arguments, and a multiple of three so that the pieces need no padding. */
const BASE64_PIECE = 3 * 8192;

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += BASE64_PIECE) {
    const piece = bytes.subarray(start, start + BASE64_PIECE);
    pieces.push(btoa(String.fromCharCode.apply(null, piece as unknown as number[])));
  }
  return pieces.join('');
}

export function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function bytesOfWords(words: ArrayLike<number>): Uint8Array {
  return new Uint8Array(Uint32Array.from(words).buffer);
}

/** The same memory if it is aligned, and otherwise a copy. */
export function wordsOfBytes(bytes: Uint8Array): Uint32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Uint32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

export function elementSize(type: ElementType): number {
  return type === 'u8' ? 1 : SCALARS[type].bits / 8;
}

export function readElement(view: DataView, index: number, type: ElementType): number | bigint {
  if (type === 'u8') return view.getUint8(index);
  return readScalar(view, index * elementSize(type), SCALARS[type]) as number | bigint;
}

export function packElements(type: ElementType, values: ArrayLike<number | bigint>): Uint8Array {
  const size = elementSize(type);
  const bytes = new Uint8Array(values.length * size);
  const view = viewOf(bytes);
  for (let index = 0; index < values.length; index++) {
    if (type === 'u8') bytes[index] = Number(values[index]);
    else writeScalar(view, index * size, SCALARS[type], values[index]);
  }
  return bytes;
}
