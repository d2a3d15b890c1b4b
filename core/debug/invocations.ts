import { identityOf, type SelectedStage, type Selection } from '../passes/trace/selection.ts';

type Identity = readonly number[];

const withInstance = ([index, instance]: Identity): string =>
  instance ? `${index} of instance ${instance}` : `${index}`;

const NAMES = {
  pixel: ([x, y]) => `Pixel (${x}, ${y})`,
  vertex: (identity) => `Vertex ${withInstance(identity)}`,
  geometry: (identity) => `Primitive ${withInstance(identity)}`,
  compute: (identity) => `Thread (${identity.join(', ')})`,
  mesh: (identity) => `Mesh thread (${identity.join(', ')})`,
  amplification: (identity) => `Amplification thread (${identity.join(', ')})`,
  ray: (identity) => `Ray (${identity.join(', ')})`,
} satisfies Record<SelectedStage, (identity: Identity) => string>;

export function nameOfInvocation(selection: Selection): string {
  return NAMES[selection.stage](identityOf(selection));
}
