/** Swap chains, and presenting to the page's views. */
import { MAIN_VIEW } from '../../capture/captor.ts';
import { invalidCall, requireWithin, SCRIPT_LIMITS, Violation } from '../codes.ts';
import type { Device } from '../device.ts';
import { type Members, ScriptObject } from '../objects.ts';
import { Queue } from '../queues.ts';
import { Resource } from '../resources.ts';
import { stateName } from '../states.ts';
import { type Arguments, Value } from '../values.ts';
import { createResource } from './resources.ts';

const MOST_BUFFERS = 16;

export class SwapChain extends ScriptObject {
  static readonly title = 'a swap chain';
  readonly className = 'SwapChain';
  current = 0;

  constructor(
    public queue: Queue,
    readonly view: string,
    readonly buffers: readonly Resource[],
    /** What it was made from, as text. */
    readonly description: string,
  ) {
    super(queue.device, 'swap chain');
  }

  override references(): Iterable<ScriptObject> {
    return [this.queue, ...this.buffers];
  }
}

/** A view's name, or its swap chain. */
export const viewNameOf = (value: Value): string => (value.is(SwapChain) ? value.object(SwapChain).view : value.text());

async function present(
  device: Device,
  queue: Queue | undefined,
  texture: Resource,
  view: string,
  check?: () => void,
): Promise<string> {
  if (!texture.isTexture) throw invalidCall(`Only a texture can be presented, and ${texture.label} is not one.`);
  const run = async (): Promise<void> => {
    if (texture.releasedAt !== undefined)
      throw new Violation('RESOURCE_DESTROYED', `${texture.label} was released before this present.`);
    check?.();
    requireWithin(device.runner.views.add(view).size, SCRIPT_LIMITS.views, 'views');
    if (!texture.failed) await device.runner.run({ kind: 'present', call: 'present', resource: texture.name, view });
  };
  if (device.removal) return 'DXGI_ERROR_DEVICE_REMOVED';
  await (queue ? queue.enqueue(run) : run());
  return 'S_OK';
}

/** Shows any texture, in whatever state; by default the project's output, if it has one. */
function presentTexture(self: ScriptObject, args: Arguments): Promise<string> {
  const { device } = self;
  const { output, pipelines } = device.prepared.project;
  const usual = device.resources.get(
    output ?? pipelines.flatMap(({ graphics }) => graphics?.targets.slice(0, 1) ?? []).at(-1) ?? '',
  );
  const texture = args.takeIf('texture', (value) => value.is(Resource))?.object(Resource) ?? usual;
  const view = args.takeIf('view', (value) => value.isText)?.text() ?? MAIN_VIEW;
  if (!texture) return device.runner.captor.presented(view, device.runner.resources).then(() => 'S_OK');
  return present(device, self instanceof Queue ? self : undefined, texture, view);
}

export const QUEUE_PRESENT: Members<Queue> = { present: presentTexture };

export const DEVICE_PRESENT: Members<ScriptObject> = {
  present: presentTexture,
  /** A view has one swap chain, so asking again for the same gives the same. */
  async createSwapChain({ device }, args) {
    const queue = args.take('queue').object(Queue);
    const named = args.takeIf('view', (value) => value.isText);
    const given = args.take('description');
    const view = (named ?? given.field('view', 'name').given)?.text() ?? MAIN_VIEW;
    const count = Math.min(given.field('bufferCount').given?.count() || 1, MOST_BUFFERS);
    const [width, height, format] = ['width', 'height', 'format'].map((key) => given.field(key).raw || undefined);
    const description = JSON.stringify([count, width, height, format]);
    const known = device.swapChains.get(view);
    if (known?.description === description) return Object.assign(known, { queue });
    const buffers: Resource[] = [];
    for (let at = 0; at < count; at++) {
      const name = `${view} back buffer${count > 1 ? ` ${at}` : ''}`;
      buffers.push(await createResource(device, new Value({ name, width, height, format }, given.path), {}, '2d'));
    }
    const chain = new SwapChain(queue, view, buffers, description);
    device.swapChains.set(view, chain);
    return chain;
  },
};

export const SWAP_CHAIN: Members<SwapChain> = {
  getCurrentBackBufferIndex: ({ current }) => current,
  getBuffer({ buffers, current }, args) {
    const index = args.take('index');
    return buffers.at(index.given?.count() ?? current) ?? index.refuse(`less than ${buffers.length}`);
  },
  present(chain) {
    const { device, queue, buffers, view, current } = chain;
    const buffer = buffers[current];
    chain.current = (current + 1) % buffers.length;
    return present(device, queue, buffer, view, () => {
      const [{ bits }] = buffer.states;
      if (bits)
        throw new Violation(
          'RESOURCE_STATE_INVALID',
          `${buffer.label} is in ${stateName(bits)}, but this needs PRESENT. Add a barrier.`,
        );
    });
  },
};
