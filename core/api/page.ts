import { z } from 'zod';
import type { Engine } from '../engines/engine.ts';
import type { Player } from '../frame/player.ts';
import type { Project } from '../project/schema.ts';
import { createClient, type Post } from './client.ts';
import { RequestFault } from './faults.ts';
import { runFrames, traceFrames } from './frames.ts';
import { type RunReply, RunRequest, type TraceReply, TraceRequest } from './schemas.ts';

/** `window.shaderscope`: REST's `run` and `trace`, on the page's own device. */
export interface PageApi {
  run(body: unknown): Promise<RunReply>;
  trace(body: unknown): Promise<TraceReply>;
}

export function createPageApi(engine: Engine, post: Post): PageApi {
  const client = createClient(post);
  let previous: Promise<unknown> = Promise.resolve();

  /** Calls take turns, since an engine's commands must not interleave. */
  const method =
    <Body extends { project: Project }, Reply>(
      schema: z.ZodType<Body>,
      perform: (player: Player, body: Body) => Promise<Reply>,
    ) =>
    (given: unknown): Promise<Reply> => {
      const reply = previous.then(async () => {
        const { data: body, error } = schema.safeParse(given);
        if (error) throw new RequestFault(400, z.prettifyError(error));
        return perform(client.player(engine, await client.prepare(body.project)), body);
      });
      previous = reply.catch(() => undefined);
      return reply;
    };
  return { run: method(RunRequest, runFrames), trace: method(TraceRequest, traceFrames) };
}
