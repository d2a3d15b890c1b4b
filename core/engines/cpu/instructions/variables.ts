/** Small variables with constant indices live in registers, and the others in areas of memory. */
import { pointeeOf } from '../../../ir/builder.ts';
import { constantNumber, isZero } from '../../../ir/constants.ts';
import type { Instruction } from '../../../ir/instructions.ts';
import type { Value } from '../../../ir/module.ts';
import { partCount, scalarOf } from '../../../ir/types.ts';
import { usedGlobals } from '../../../ir/walk.ts';
import type { AreaPlace, Lowering, Place, Rules } from '../compiler/lowering.ts';
import { scatter, sweep } from '../loops/sweeps.ts';
import type { Area, LoopMaker, Register } from '../program.ts';
import { constantWords, partWords, wordCount, wordOffset } from '../words.ts';
import { ATOMIC_COST, atomicUpdate } from './atomics.ts';

const MAX_REGISTER_WORDS = 256;

function placeInArea(variable: Value, owner: Area['owner'], to: Lowering, contents?: number[]): AreaPlace {
  const words = wordCount(pointeeOf(variable));
  const area = to.areas.get(variable) ?? { owner, words, contents, base: to.pin('temporary', owner !== 'program') };
  to.areas.set(variable, area);
  const place = { area, address: area.base, offset: 0 };
  to.places.set(variable, place);
  return place;
}

function declare(variable: Value, initializer: Value | undefined, to: Lowering): void {
  const words = wordCount(pointeeOf(variable));
  const isIndexed = to.pointerUses.indexed.has(variable);
  if (!isIndexed && words <= MAX_REGISTER_WORDS) {
    to.places.set(variable, { variables: to.variables(initializer ? to.wordsOf(initializer) : to.zeros(words)) });
  } else if (initializer?.kind === 'constant' && !to.pointerUses.written.has(variable)) {
    placeInArea(variable, 'program', to, constantWords(initializer.type, initializer.data));
  } else {
    const place = placeInArea(variable, 'lane', to);
    if (initializer && !isZero(initializer)) store(place, to.wordsOf(initializer), to);
    else to.emit(clearing(place.area), [place.address], { results: 0, reach: 'effect', cost: 1 + words / 8 });
  }
}

export function declareGlobals(to: Lowering): void {
  for (const global of usedGlobals(to.shader)) {
    if (global.type.space === 'workgroup') placeInArea(global, 'workgroup', to);
    else declare(global, global.initializer, to);
  }
}

function clearing(area: Area): LoopMaker {
  return (_, [{ i32: address }], machine) => {
    const cells = machine.cellsOf(area);
    const { words } = area;
    return (lanes, count) => {
      const isContiguous = lanes[count - 1] - lanes[0] === count - 1;
      if (isContiguous) cells.fill(0, address[lanes[0]], address[lanes[0]] + count * words);
      else for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) cells.fill(0, address[l], address[l] + words);
    };
  };
}

const NO_ELEMENT = { stride: 0, last: 0 };

function addressWords({ address, element }: AreaPlace, to: Lowering): Register[] {
  return [address, element?.index ?? to.constant(0)];
}

function cellOf(address: number, index: number, stride: number, last: number): number {
  return (address + Math.imul(Math.min(index, last), stride)) | 0;
}

/** The address with the place's computed index applied. */
function resolvedAddress(place: AreaPlace, to: Lowering): Register {
  if (!place.element) return place.address;
  const { stride, last } = place.element;
  const makeLoop: LoopMaker =
    ([{ i32: result }], [{ i32: address }, { u32: index }]) =>
    (lanes, count) =>
      sweep(result, lanes, count, (l) => cellOf(address[l], index[l], stride, last));
  return to.word(makeLoop, ...addressWords(place, to));
}

function loading({ area, offset, element }: AreaPlace, word: number): LoopMaker {
  const { stride, last } = element ?? NO_ELEMENT;
  return ([{ i32: result }], [{ i32: address }, { u32: index }], machine) => {
    const cells = machine.cellsOf(area).subarray(offset + word);
    return (lanes, count) => sweep(result, lanes, count, (l) => cells[cellOf(address[l], index[l], stride, last)]);
  };
}

function storing({ area, offset, element }: AreaPlace, word: number): LoopMaker {
  const { stride, last } = element ?? NO_ELEMENT;
  return (_, [{ i32: address }, { u32: index }, { i32: value }], machine) => {
    const cells = machine.cellsOf(area).subarray(offset + word);
    return (lanes, count) => scatter(cells, value, lanes, count, (l) => cellOf(address[l], index[l], stride, last));
  };
}

function store(place: Place, words: readonly Register[], to: Lowering): void {
  if ('variables' in place) to.assign(place.variables, words);
  else {
    for (const [index, word] of words.entries()) {
      to.emit(storing(place, index), [...addressWords(place, to), word], { results: 0, reach: 'effect' });
    }
  }
}

function partOf(pointer: Value, index: Value, to: Lowering): Place {
  const place = to.placeOf(pointer);
  const whole = pointeeOf(pointer);
  const last = partCount(whole) - 1;
  const known = constantNumber(index);
  const part = Math.min(known ?? 0, last);
  if ('variables' in place) return { variables: partWords(place.variables, whole, part) };
  if (known !== undefined) return { ...place, offset: place.offset + wordOffset(whole, part) };
  const element = { index: to.wordsOf(index)[0], stride: wordOffset(whole, 1), last };
  return { ...place, address: resolvedAddress(place, to), element };
}

function load({ type, operands: [pointer] }: Instruction, to: Lowering): Register[] {
  const place = to.placeOf(pointer);
  if ('variables' in place) return to.read(place.variables);
  return Array.from({ length: wordCount(type) }, (_, word) =>
    to.word(loading(place, word), ...addressWords(place, to)),
  );
}

export const VARIABLE_RULES = {
  var: (variable, to) => declare(variable, variable.operands[0], to),
  access: (access, to) => {
    to.places.set(access, partOf(access.operands[0], access.operands[1], to));
  },
  load,
  uniformLoad: load,
  store: ({ operands: [pointer, value] }, to) => store(to.placeOf(pointer), to.wordsOf(value), to),

  atomic: ({ type, operation, operands: [pointer, ...values] }, to) => {
    const place = to.placeOf(pointer) as AreaPlace;
    const { area, offset } = place;
    const makeLoop: LoopMaker = (results, [{ i32: addresses }, ...operands], machine) => {
      const cells = machine.cellsOf(area);
      const update = atomicUpdate(operation, scalarOf(type), results, operands);
      return (lanes, count) => {
        for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) update(cells, addresses[l] + offset, l);
      };
    };
    const traits = { results: wordCount(type), reach: 'effect', cost: ATOMIC_COST } as const;
    return to.emit(makeLoop, [resolvedAddress(place, to), ...to.allWords(values)], traits);
  },
} satisfies Partial<Rules>;
