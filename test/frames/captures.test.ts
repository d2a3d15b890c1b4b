import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { captureFrames, openCapture, replayCapture } from '../../core/api/captures.ts';
import { localPlayer, OPERATIONS } from '../../core/api/index.ts';
import { driverStateOf, judgeDriverState } from '../../core/frame/capture/driver-state.ts';
import { decodeCapture, encodeCapture } from '../../core/frame/capture/file.ts';
import { treeOf } from '../../core/frame/event-tree.ts';
import { fromBase64, toBase64 } from '../../core/project/bytes.ts';
import { ENGINES, engineNamed, historyOf, playerOn, runOn } from '../support/projects.ts';
import { DIFFUSION, diffusion } from './diffusion.ts';
import { runScript, scripted } from './scripts.ts';

const replayOn = (engine, request) =>
  replayCapture(request, async (project, capture) => localPlayer(project, await engineNamed(engine), capture));
const floats = (base64: string) => new Float32Array(fromBase64(base64).buffer);
const FIXTURE = new Uint8Array(readFileSync(new URL('diffusion-v1.shadercap', import.meta.url)));

describe.each(ENGINES)('taken on %s', (engine) => {
  test('frame 100 of a feedback simulation replays exactly there, and closely on the other engine', async () => {
    const request = { project: diffusion(), frames: 101 };
    const live = await runOn(engine, request.project, request);
    const { capture } = await captureFrames(await playerOn(engine, request.project), request);

    const same = await replayOn(engine, { capture });
    expect(same).toMatchObject({
      identical: true,
      resources: live.resources,
      driverState: { status: 'used', differences: [] },
    });

    const other = await replayOn(engine === 'cpu' ? 'webgpu' : 'cpu', { capture });
    expect(other.driverState).toMatchObject({
      status: 'ignored',
      differences: [{ identifier: 'engine', captured: engine }],
    });
    const expected = live.floats('Next');
    expect(Math.max(...expected)).toBeGreaterThan(0.5);
    for (const [at, value] of floats(other.resources.Next).entries()) expect(value).toBeCloseTo(expected[at], 4);
  });

  test('beginCapture and endCapture hold just what lies between them', async () => {
    const { captures, log } = await runScript(
      engine,
      `submit(add());
       console.log(pix.endCapture(), pix.beginCapture('PIX_CAPTURE_TIMING', {}), pix.beginCapture('middle'), pix.beginCapture('again'));
       const own = open(); own.setComputeRootShaderResourceView('Steps', device.createBuffer([10])); submit(add(own));
       pix.endCapture(true); submit(add(open()));`,
    );
    expect([log, captures.map(({ name }) => name)]).toEqual([['E_FAIL E_NOTIMPL S_OK E_FAIL'], ['middle']]);
    const replayed = await replayOn(engine, captures[0]);
    expect([replayed.identical, fromBase64(replayed.resources.Sum)[0]]).toEqual([true, 11]);
  });
});

test.each([
  ['', ['side', 'main']],
  ["pix.setTargetWindow('side');", ['main', 'side', 'main', 'side']],
])('captureNextFrames goes from present to present %s', async (target, views) => {
  const script = `${target} if (frame.index === 1) pix.captureNextFrames('two', 2);
    submit(add()); queue.present(Canvas); queue.present(Picture, 'side');`;
  const { captures } = await runScript('cpu', script, { frames: 6 });
  const { commands, start } = openCapture(captures[0].capture);
  expect(commands.flatMap((command) => (command.kind === 'present' ? command.view : []))).toEqual(views);
  expect([captures.length, start[0].members[0].bytes[0]]).toEqual([1, 2]);
});

test('a capture of the first release opens, traces, and replays with an edited shader', async () => {
  const capture = toBase64(FIXTURE);
  const replayed = await OPERATIONS.replay.perform({ capture, select: { stage: 'compute', thread: [8, 0, 0] } });
  expect(replayed.identical).toBe(true);
  expect(historyOf(replayed.trace.invocations[0], 'heat').at(-1)).toBeCloseTo(floats(replayed.resources.Next)[8], 6);

  const files = [{ name: 'diffusion.hlsl', text: DIFFUSION.replace('0.98', '0.5') }];
  expect(await OPERATIONS.replay.perform({ capture, files })).toMatchObject({
    identical: false,
    changed: ['Heat', 'Next'],
  });
});

test.each([
  ['another kind of file', (file) => file.with(0, 0), /not a Shaderscope capture/],
  ['a later version', (file) => file.with(8, 2), /has version 2/],
  ['a cut header', (file) => file.subarray(0, 20), /ends within its header/],
  ['a cut body', (file) => file.subarray(0, -1), /should have \d+/],
  ['a flipped bit', (file) => file.with(200, file[200] ^ 1), /checksum does not match/],
  ['a false size', (file) => file.with(16, file[16] ^ 1), /not of the size/],
  ['a huge size', (file) => file.with(19, 0x7f), /claims to hold/],
  [
    'an unknown command',
    (file) => encodeCapture({ ...decodeCapture(file), commands: [{ kind: 'dance' }] }),
    /commands\.0\.kind/,
  ],
])('%s is refused with the reason', async (_, damage, message) => {
  const replay = OPERATIONS.replay.perform({ capture: toBase64(damage(FIXTURE)) });
  await expect(replay).rejects.toMatchObject({ status: 422, message: expect.stringMatching(message) });
});

test('a replay compiles with the workarounds of the capture, and names what differs', async () => {
  const engine = await engineNamed('webgpu');
  const here = driverStateOf(engine);
  const driver = { ...here, adapter: { ...here.adapter, vendor: 'another' }, workarounds: ['negate-equality'] };
  expect(judgeDriverState(driver, here)).toMatchObject({
    status: 'used',
    differences: [{ identifier: 'adapter.vendor' }],
  });
  expect(judgeDriverState({ ...here, workarounds: ['from-the-future'] }, here)).toMatchObject({
    status: 'unknown',
    differences: [{ identifier: 'workarounds.from-the-future', current: 'absent' }],
  });

  const capture = { ...decodeCapture(FIXTURE), driver };
  const player = localPlayer(capture.project, engine, capture);
  const { kernel } = player.compiler;
  const used = [];
  player.compiler.kernel = (request, name, target) => {
    used.push(target.device.workarounds);
    return kernel(request, name, target);
  };
  await player.play(capture.inputs);
  player.release();
  expect(used).toEqual([['negate-equality']]);
});

test('the event browser gets a tree, times, and resources before and after', async () => {
  const project = scripted(
    "list.beginEvent('Twice'); add(); list.executeBundle(closed(add(open('bundle')))); list.endEvent(); submit();",
  );
  const { commands, times, stages } = await OPERATIONS.events.perform({ project, timed: true });
  const rows = treeOf(commands);
  expect(rows.map(({ depth, name, event }) => [depth, name, event])).toEqual([
    [0, 'executeCommandLists', undefined],
    [0, 'Twice', undefined],
    [1, 'dispatch', 0],
    [1, 'executeBundle', undefined],
    [2, 'dispatch', 1],
  ]);
  expect([rows.map(({ position }) => times[position] !== null), stages[1]]).toEqual([
    [false, false, true, false, true],
    ['compute'],
  ]);

  const { touches, before, after } = await OPERATIONS.inspect.perform({ project, position: rows[4].position });
  expect(touches.map(({ variable, role }) => `${variable} ${role}`).sort()).toEqual(['Steps read', 'Sum write']);
  expect([before, after].map(({ bytes }) => fromBase64(bytes)[0])).toEqual([1, 2]);
});
