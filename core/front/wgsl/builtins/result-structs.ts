import { BOOL, I32, intern, structOf, type Type, withLeaf } from '../types.ts';

function resultStruct(name: string, members: (type: Type) => Record<string, Type>): [string, (type: Type) => Type] {
  const make = (type: Type) =>
    structOf(
      `${name}<${type.name}>`,
      Object.entries(members(type)).map(([name, type]) => ({ name, type })),
    );
  return [name, (type) => intern(type, name, () => make(type))];
}

/** The structs that built-in functions return, and that a program cannot name. */
export const RESULT_STRUCTS = Object.fromEntries([
  resultStruct('__frexp_result', (type) => ({ fract: type, exp: withLeaf(type, I32) })),
  resultStruct('__modf_result', (type) => ({ fract: type, whole: type })),
  resultStruct('__atomic_compare_exchange_result', (type) => ({ old_value: type, exchanged: BOOL })),
]);
