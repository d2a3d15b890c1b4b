import type { Queue } from './queue.ts';

const STAMP_BYTES = 8;
const STAMPS_IN_A_SET = 64;

/** Adds up the device's own time from the start to the end of each submission, which leaves out the waits between. */
export class Stopwatch {
  private readonly sets: GPUQuerySet[] = [];
  private stamps = 0;

  constructor(
    private readonly queue: Queue,
    private readonly outer?: Stopwatch,
  ) {}

  /** Goes at the start and at the end of each submission. */
  stamp(encoder: GPUCommandEncoder): void {
    const index = this.stamps++ % STAMPS_IN_A_SET;
    if (index === 0) this.sets.push(this.queue.device.createQuerySet({ type: 'timestamp', count: STAMPS_IN_A_SET }));
    const querySet = this.sets[this.sets.length - 1];
    encoder.beginComputePass({ timestampWrites: { querySet, endOfPassWriteIndex: index } }).end();
    this.outer?.stamp(encoder);
  }

  async milliseconds(): Promise<number> {
    const { queue, sets } = this;
    if (!sets.length) return 0;
    const setBytes = STAMPS_IN_A_SET * STAMP_BYTES;
    const size = sets.length * setBytes;
    const { buffer } = await queue.download(size, (encoder, to) => {
      const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
      const resolved = queue.retire(queue.device.createBuffer({ size, usage }));
      for (const [index, set] of sets.entries()) {
        encoder.resolveQuerySet(queue.retire(set), 0, STAMPS_IN_A_SET, resolved, index * setBytes);
      }
      encoder.copyBufferToBuffer(resolved, 0, to, 0, size);
    });
    const times = new BigInt64Array(buffer);
    let nanoseconds = 0;
    for (let index = 0; index < this.stamps; index += 2)
      nanoseconds += Math.max(Number(times[index + 1] - times[index]), 0);
    return nanoseconds / 1e6;
  }
}
