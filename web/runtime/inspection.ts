/** Questions about a frame's commands, answered by the page's player or else by the server's. */
import type { ReplayReply } from '../../core/api/capture-schemas.ts';
import { changedResources } from '../../core/frame/capture/capture.ts';
import { driverStateOf, judgeDriverState } from '../../core/frame/capture/driver-state.ts';
import {
  type Contents,
  type FrameOutline,
  type Inspection,
  inspectCommand,
  outlineOf,
  timeCommands,
} from '../../core/frame/inspection.ts';
import { fromBase64, toBase64 } from '../../core/project/bytes.ts';
import type { OpenCapture } from '../state/store.ts';
import { captureFile } from './capture-files.ts';
import { frameChoice } from './cpu-runner.ts';
import type { Frame } from './runner.ts';
import { post } from './server.ts';

/** Several panes ask the same of one frame. Only the latest question is kept, since answers can be large. */
function shared<Question extends unknown[], Answer>(ask: (frame: Frame, ...question: Question) => Promise<Answer>) {
  const answers = new WeakMap<Frame, { key: string; answer: Promise<Answer> }>();
  return (frame: Frame, ...question: Question): Promise<Answer> => {
    const key = JSON.stringify(question);
    const known = answers.get(frame);
    if (known?.key === key) return known.answer;
    const answer = ask(frame, ...question);
    answers.set(frame, { key, answer });
    answer.catch(() => answers.delete(frame));
    return answer;
  };
}

export const outlineOfFrame = shared(
  (frame): Promise<FrameOutline> =>
    frame.withPlayer?.(async (_, played) => outlineOf(played)) ?? post('events', frameChoice(frame)),
);

export const timesOfFrame = shared(async (frame): Promise<(number | null)[]> => {
  if (frame.withPlayer) return frame.withPlayer((_, played) => timeCommands(played));
  return (await post<{ times: (number | null)[] }>('events', { ...frameChoice(frame), timed: true })).times;
});

export const inspect = shared(async (frame, position: number, resource: string | undefined): Promise<Inspection> => {
  if (frame.withPlayer) return frame.withPlayer((_, played) => inspectCommand(played, position, resource));
  const { before, after, ...rest } = await post<Inspection<string>>('inspect', {
    ...frameChoice(frame),
    position,
    resource,
  });
  const decoded = (contents: Contents<string> | undefined) =>
    contents && { ...contents, bytes: fromBase64(contents.bytes) };
  return { ...rest, before: decoded(before), after: decoded(after) };
});

/** The name and the file of a capture of the whole frame. */
export async function captureFrame(frame: Frame): Promise<{ name: string; file: Uint8Array }> {
  if (frame.withPlayer) {
    const capture = await frame.withPlayer((player, played) => player.captureFrame(played));
    return { name: capture.name, file: await captureFile(capture) };
  }
  const name = `Frame ${frame.inputs.index}`;
  return {
    name,
    file: fromBase64((await post<{ capture: string }>('capture', { ...frameChoice(frame), name })).capture),
  };
}

/** How a replay compares with its capture. */
export function judgeReplay(frame: Frame, capture: OpenCapture): Promise<Pick<ReplayReply, 'changed' | 'driverState'>> {
  if (!frame.withPlayer)
    return post('replay', { capture: toBase64(capture.file), files: frame.prepared.project.files });
  return frame.withPlayer(async ({ engine }, { resources }) => ({
    changed: await changedResources(capture, resources),
    driverState: judgeDriverState(capture.driver, driverStateOf(engine)),
  }));
}
