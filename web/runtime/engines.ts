/** Opens the runner, falls back to the CPU engine, and replaces a device that is lost. */
import type { Engine } from '../../core/engines/engine.ts';
import { messageOf, notify } from '../state/notices.ts';
import { getState, setState } from '../state/store.ts';
import { createCpuRunner } from './cpu-runner.ts';
import { openGpu } from './device.ts';
import { createGpuRunner } from './gpu-runner.ts';
import type { Runner } from './runner.ts';

/** Two losses this close together are most likely the shader's doing, and browsers ban a page that keeps causing them. */
const REPEATED_LOSS_MS = 20_000;

/** Holds the runner's canvas, wherever in the page the picture is shown. */
export const screen = Object.assign(document.createElement('div'), { className: 'adopted' });

let runner: Runner | undefined;
let switches = 0;
let lastLoss = -Infinity;

export const currentRunner = (): Runner | undefined => runner;

function recover(reason: string): void {
  const repeated = performance.now() - lastLoss < REPEATED_LOSS_MS;
  lastLoss = performance.now();
  if (!repeated) notify('info', 'The GPU device was lost, so a new one was opened.');
  void open('webgpu');
  const fault = `The GPU device was lost again, perhaps because a shader runs too long. ${reason}`;
  setState({ fault: repeated ? fault : undefined });
}

async function openOnGpu(isCurrent: () => boolean): Promise<[Runner, string]> {
  const engine = await openGpu();
  void engine.device.lost.then(({ message }) => isCurrent() && recover(message));
  const { description, vendor, architecture } = engine.driverState.adapter;
  return [createGpuRunner(engine), description || `${vendor} ${architecture}`.trim()];
}

async function open(wanted: Engine['name']): Promise<void> {
  const turn = ++switches;
  const isCurrent = (): boolean => turn === switches;
  runner?.close();
  runner = undefined;
  let [name, detail] = [wanted, ''];
  let opened: Runner | undefined;
  try {
    if (wanted === 'webgpu') [opened, detail] = await openOnGpu(isCurrent);
  } catch (error) {
    [name, detail] = ['cpu', messageOf(error)];
  }
  if (!isCurrent()) return opened?.close();
  runner = opened ?? createCpuRunner();
  screen.replaceChildren(runner.canvas);
  setState({ engine: { name, detail }, frame: undefined });
}

export function switchEngine(name: Engine['name']): Promise<void> {
  const opening = open(name);
  setState({ fault: undefined });
  return opening;
}

/** Abandons whatever the GPU is doing. */
export function reopenRunner(): void {
  if (getState().engine?.name === 'webgpu') void open('webgpu');
}
