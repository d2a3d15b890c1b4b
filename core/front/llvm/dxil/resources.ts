/** The resources that `dx.resources` declares. */
import type { Layout } from '../../../ir/layout.ts';
import type { RegisterClass, Resource } from '../../../ir/module.ts';
import { F32, handleOf, type ResourceShape, type TextureDimension } from '../../../ir/types.ts';
import { refuse } from '../refusal.ts';
import { type LlvmModule, type Metadata, type Operand, withoutCasts } from '../syntax/ast.ts';
import { demangled } from '../syntax/mangling.ts';
import { asNumber, asOperand, asString, itemsOf, taggedValues } from '../syntax/metadata.ts';
import type { LlvmType } from '../syntax/types.ts';
import { componentType, widened } from './components.ts';
import { Layouts } from './layouts.ts';

/** In the order of DXIL's `ResourceClass`. */
export const CLASSES: readonly RegisterClass[] = ['t', 'u', 'b', 's'];
export const Kind = {
  raw: 11,
  structured: 12,
  constant: 13,
  sampler: 14,
  textureBuffer: 15,
  accelerationStructure: 16,
} as const;

/** By DXIL's `ResourceKind`. */
const TEXTURES: Readonly<Record<number, readonly [TextureDimension, ...('arrayed' | 'multisampled')[]]>> = {
  1: ['1d'],
  2: ['2d'],
  3: ['2d', 'multisampled'],
  4: ['3d'],
  5: ['cube'],
  6: ['1d', 'arrayed'],
  7: ['2d', 'arrayed'],
  8: ['2d', 'arrayed', 'multisampled'],
  9: ['cube', 'arrayed'],
  10: ['buffer'],
};

/** What the operations on a handle need to know of it. */
export interface Properties {
  readonly kind: number;
  readonly writable: boolean;
  /** A structured buffer's stride, a texture's component type, or whether a sampler compares. */
  readonly detail: number;
}

export interface DeclaredResource {
  readonly resource: Resource;
  readonly properties: Properties;
  readonly class: RegisterClass;
  readonly id: number;
  readonly space: number;
  readonly register: number;
  /** The global that stands for it in a library. */
  readonly symbol?: string;
}

export function shapeOf({ kind, writable, detail }: Properties): ResourceShape {
  if (kind === Kind.sampler) return { kind: 'sampler', comparison: detail === 1 };
  if (kind === Kind.accelerationStructure) return { kind: 'accelerationStructure' };
  if (kind === Kind.constant) return { kind: 'buffer', access: 'constant' };
  if (kind === Kind.raw || kind === Kind.structured || kind === Kind.textureBuffer)
    return { kind: 'buffer', access: writable ? 'write' : 'read' };
  const [dimension, ...traits] =
    TEXTURES[kind] ??
    refuse(kind === 17 || kind === 18 ? 'sampler feedback is not supported' : `there is no resource kind ${kind}`);
  const component = widened(componentType(detail) ?? F32);
  return {
    kind: 'texture',
    dimension,
    arrayed: traits.includes('arrayed'),
    multisampled: traits.includes('multisampled'),
    writable,
    // A typed resource keeps a double as two words.
    component: component.name === 'f64' ? 'u32' : component.name,
  };
}

function propertiesOf(registerClass: RegisterClass, record: readonly Metadata[]): Properties {
  if (registerClass === 'b') return { kind: Kind.constant, writable: false, detail: 0 };
  if (registerClass === 's') return { kind: Kind.sampler, writable: false, detail: asNumber(record[6]) };
  const kind = asNumber(record[6]);
  const extras = taggedValues(itemsOf(record[registerClass === 'u' ? 10 : 8]));
  return { kind, writable: registerClass === 'u', detail: asNumber(extras.get(kind === Kind.structured ? 1 : 0)) };
}

function recordsOf(module: LlvmModule, registerClass: RegisterClass): (readonly Metadata[])[] {
  const lists = itemsOf(itemsOf(module.namedMetadata.get('dx.resources'))[0]);
  return itemsOf(lists[CLASSES.indexOf(registerClass)]).map(itemsOf);
}

/** DXC strips the names from the metadata, but its listings have them in a table of comments, by `T0`, `CB1` and so on. */
function namesInComments(listing: string): Map<string, string> {
  const start = listing.indexOf('; Resource Bindings:');
  const table = start < 0 ? '' : listing.slice(start, listing.indexOf('\ntarget', start));
  const rows = table.split('\n').map((line) => line.split(/\s+/));
  return new Map(rows.map((cells) => [cells.slice(2).find((cell) => /^(T|U|CB|S)\d+$/.test(cell)) ?? '', cells[1]]));
}

const elementOf = (type: LlvmType | undefined): LlvmType | undefined =>
  type?.kind === 'array' ? elementOf(type.element) : type;

function layoutOf(layouts: Layouts, symbol: Operand | undefined, { kind, detail }: Properties): Layout | undefined {
  const type = elementOf(symbol?.type.kind === 'pointer' ? symbol.type.pointee : undefined);
  if (type?.kind !== 'struct') return undefined;
  if (kind === Kind.constant || kind === Kind.textureBuffer) return layouts.ofConstantBuffer(type);
  if (kind in TEXTURES) return layouts.ofElement(type, componentType(detail))?.layout;
  const element = kind === Kind.structured ? layouts.ofElement(type) : undefined;
  return element?.size === detail ? { kind: 'array', element: element.layout, stride: detail } : undefined;
}

/** `reflection` is a copy of the module that still has its names and annotations. */
export function readResources(module: LlvmModule, listing: string, reflection = module): DeclaredResource[] {
  const layouts = new Layouts(reflection);
  const commented = namesInComments(listing);
  return CLASSES.flatMap((registerClass) => {
    const records = recordsOf(module, registerClass);
    const described = new Map(recordsOf(reflection, registerClass).map((record) => [asNumber(record[0]), record]));
    // A library may leave its registers to the linker.
    let nextFree = records.reduce(
      (end, record) => Math.max(end, asNumber(record[4]) + Math.max(asNumber(record[5]), 1)),
      0,
    );
    return records.map((record): DeclaredResource => {
      const [id, , , writtenSpace, lowerBound, size] = record.map(asNumber);
      if (record.length < 7 || size === 0) refuse('a record of dx.resources is malformed');
      const [space, register] = [Math.max(writtenSpace | 0, 0), lowerBound === -1 ? nextFree : lowerBound >>> 0];
      if (lowerBound === -1) nextFree += Math.max(size, 1);
      const [, reflected, reflectedName] = described.get(id) ?? record;
      const global = withoutCasts(asOperand(record[1]) ?? refuse('a resource has no type'));
      const label = `${registerClass === 'b' ? 'CB' : registerClass.toUpperCase()}${id}`;
      const properties = propertiesOf(registerClass, record);
      const resource: Resource = {
        name: demangled(asString(reflectedName)) || commented.get(label) || label,
        type: handleOf(shapeOf(properties)),
        binding: { kind: 'register', class: registerClass, register, space },
        count: size < 0 ? 'unbounded' : size,
        layout: layoutOf(layouts, asOperand(reflected), properties),
      };
      return {
        resource,
        properties,
        class: registerClass,
        id,
        space,
        register,
        symbol: global.kind === 'global' ? global.name : undefined,
      };
    });
  });
}
