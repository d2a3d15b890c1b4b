/** PIX's programmatic captures, and its markers. */
import { HUD_OPTIONS } from '../../capture/captor.ts';
import { CommandList } from '../lists.ts';
import type { Members, ScriptObject } from '../objects.ts';
import { Queue } from '../queues.ts';
import { markers, markList, markQueue } from './markers.ts';
import { viewNameOf } from './present.ts';

const result = (succeeded: boolean): string => (succeeded ? 'S_OK' : 'E_FAIL');
const MOST_CAPTURES_IN_A_FRAME = 8;

export const PIX: Members<ScriptObject> = {
  async beginCapture({ device: { runner, inputs } }, args) {
    const flags = args.takeIf(
      'captureFlags',
      (value) => value.isCount || (value.isText && args.peek(1).given !== undefined),
    );
    if (flags && flags.raw !== 2 && !flags.among(['GPU'])) return 'E_NOTIMPL';
    const parameters = args.take('captureParameters');
    const name = parameters.isText
      ? parameters
      : parameters.flattened('gpuCaptureParameters').field('fileName', 'name');
    if (++runner.capturesBegun > MOST_CAPTURES_IN_A_FRAME) return 'E_OUTOFMEMORY';
    return result(await runner.captor.begin(name.given?.text() ?? `Frame ${inputs.index}`, runner.resources));
  },
  /** Like PIX on Windows, it keeps the capture whatever `discard` says. */
  endCapture: async ({ device: { runner } }) => result(await runner.captor.end(runner.resources)),
  captureNextFrames({ device: { runner } }, args) {
    const [name, frames] = [args.take('name').text(), args.take('numFrames').given?.count() ?? 1];
    if (++runner.capturesBegun > MOST_CAPTURES_IN_A_FRAME) return 'E_OUTOFMEMORY';
    return frames ? result(runner.captor.captureNextFrames(name, frames)) : 'E_INVALIDARG';
  },
  setTargetWindow({ device }, args) {
    const view = args.take('view').given;
    device.runner.captor.targetView = view && viewNameOf(view);
    return 'S_OK';
  },
  setHudOptions({ device }, args) {
    device.runner.captor.hud = args.take('options').oneOf(HUD_OPTIONS);
    return 'S_OK';
  },
  /** As PIXBeginEvent does, these take a list or a queue first, or else mark the script's own time. */
  ...markers(({ device }: ScriptObject, command, args) => {
    const context = args.peek();
    if (context.is(Queue)) return markQueue(context.object(Queue), command);
    return context.is(CommandList) ? markList(context.object(CommandList), command) : device.runner.run(command);
  }),
};
