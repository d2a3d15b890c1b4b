import { type Answers, answer, type Question, type QuestionKind } from '../../core/frame/inquiries/index.ts';
import { fromBase64 } from '../../core/project/bytes.ts';
import { frameChoice } from '../runtime/cpu-runner.ts';
import type { Frame } from '../runtime/runner.ts';
import { post } from '../runtime/server.ts';
import { runTask } from '../state/tasks.ts';

/** The server runs the frame again on its CPU engine, with loops guarded if they were here, so that the maps agree. */
export function inquireOnCpu<Kind extends QuestionKind>(
  label: string,
  frame: Frame,
  question: Question<Kind>,
): Promise<Answers[Kind]> {
  return runTask(label, async ({ signal }) => {
    const body = { ...frameChoice(frame), question, loopGuard: frame.withPlayer !== undefined };
    const { found, bytes } = await post<{ found?: object; bytes?: string }>('inquire', body, signal);
    return (bytes === undefined ? found : { ...found, bytes: fromBase64(bytes) }) as Answers[Kind];
  });
}

/** Asks the engine that ran the frame. */
export function inquire<Kind extends QuestionKind>(
  label: string,
  frame: Frame,
  question: Question<Kind>,
): Promise<Answers[Kind]> {
  const { withPlayer } = frame;
  if (!withPlayer) return inquireOnCpu(label, frame, question);
  return runTask(label, () => withPlayer((_, played) => answer(played, question)));
}
