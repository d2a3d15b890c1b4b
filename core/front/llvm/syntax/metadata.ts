/** Reads metadata leniently: whatever is missing, or of another kind than expected, reads as nothing. */
import { integerOf, type Metadata, type MetadataNode, type Operand } from './ast.ts';

type Maybe = Metadata | undefined;

export function asNode(metadata: Maybe): MetadataNode | undefined {
  return typeof metadata === 'object' && metadata?.kind === 'node' ? metadata : undefined;
}

export function asOperand(metadata: Maybe): Operand | undefined {
  return typeof metadata === 'object' && metadata && metadata.kind !== 'node' ? metadata : undefined;
}

export function asNumber(metadata: Maybe): number {
  return typeof metadata === 'number' ? metadata : (integerOf(asOperand(metadata)) ?? 0);
}

export function asString(metadata: Maybe): string {
  return typeof metadata === 'string' ? metadata : '';
}

export function itemsOf(metadata: Maybe): readonly Metadata[] {
  return asNode(metadata)?.items ?? [];
}

export function fieldOf(metadata: Maybe, name: string): Maybe {
  return asNode(metadata)?.fields.get(name);
}

/** DXIL's lists of properties: a numeric tag, then its value, and so on. */
export function taggedValues(items: readonly Metadata[]): ReadonlyMap<number, Metadata> {
  const values = new Map<number, Metadata>();
  for (let at = 0; at + 1 < items.length; at += 2) values.set(asNumber(items[at]), items[at + 1]);
  return values;
}
