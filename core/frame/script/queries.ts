import { invalidCall } from './codes.ts';
import type { Device } from './device.ts';
import { ScriptObject } from './objects.ts';

export const QUERY_TYPES = ['OCCLUSION', 'BINARY_OCCLUSION', 'TIMESTAMP'] as const;
export type QueryType = (typeof QUERY_TYPES)[number];
/** Timestamps count nanoseconds. */
export const TIMESTAMP_FREQUENCY = 1e9;

export class QueryHeap extends ScriptObject {
  static readonly title = 'a query heap';
  readonly className = 'QueryHeap';
  readonly results = new Map<number, number>();

  constructor(
    device: Device,
    readonly type: 'OCCLUSION' | 'TIMESTAMP',
    readonly count: number,
  ) {
    super(device, 'query heap');
  }

  require(type: QueryType, first: number, count: number): void {
    if (!type.endsWith(this.type)) throw invalidCall(`A ${type} query cannot use a heap of ${this.type} queries.`);
    if (first + count <= this.count) return;
    throw invalidCall(`Query ${first + count - 1} is past the end of a heap of ${this.count}.`);
  }
}
