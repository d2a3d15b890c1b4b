/** `run` and `trace`, on whichever engine the player has. */
import { type Recording, timelinesOf } from '../debug/timeline.ts';
import type { PlayedFrame, Player, PlayOptions } from '../frame/player.ts';
import { FRAME_SECONDS, frameInputs } from '../project/built-ins.ts';
import { toBase64 } from '../project/bytes.ts';
import { judge } from '../project/expectations.ts';
import type { RunReply, RunRequest, TraceReply, TraceRequest } from './schemas.ts';
import { traceJson } from './trace-json.ts';

type FrameChoice = Pick<RunRequest, 'frame' | 'frames'>;

/** Plays the chosen frames, lets `use` work on the last, and frees the player. */
export async function withFrame<T>(
  player: Player,
  { frame, frames = 1 }: FrameChoice,
  options: PlayOptions,
  use: (frame: PlayedFrame) => Promise<T>,
): Promise<T> {
  const first = frameInputs(player.prepared.project, frame);
  const play = (at: number) =>
    player.play({ ...first, index: first.index + at, time: first.time + at * FRAME_SECONDS }, options);
  try {
    for (let at = 0; at < frames - 1; at++) await play(at);
    const last = await play(frames - 1);
    await player.engine.finish();
    return await use(last);
  } finally {
    player.release();
  }
}

export function runFrames(player: Player, request: Omit<RunRequest, 'project'>): Promise<RunReply> {
  return withFrame(player, request, { validate: request.validate }, async ({ resources, report, output }) => {
    const contents = new Map<string, Uint8Array>();
    for (const { kind, name } of resources.declarations) {
      if (kind === 'buffer' || kind === 'texture') contents.set(name, await resources.read(name));
    }
    return {
      resources: Object.fromEntries([...contents].map(([name, bytes]) => [name, toBase64(bytes)])),
      messages: report.messages as RunReply['messages'],
      log: report.log.map(({ text }) => text),
      deviceRemoved: report.deviceRemoved,
      output,
      expectations: player.prepared.project.expectations.map((each) => judge(each, contents.get(each.resource))),
    };
  });
}

export function recordFrames(player: Player, request: Omit<TraceRequest, 'project'>): Promise<Recording | undefined> {
  return withFrame(player, request, {}, ({ replay }) => replay.trace(request.select, { format: request.format }));
}

export async function traceFrames(player: Player, request: Omit<TraceRequest, 'project'>): Promise<TraceReply> {
  const recording = await recordFrames(player, request);
  return traceJson(recording ? timelinesOf(recording) : [], recording?.truncated ?? false);
}
