/** The shader API as a page uses it: the server compiles, and the page's own engine runs. */
import type { PreparedProject } from '../compile/prepared.ts';
import { type Compiler, memoized, type ProgramInfo } from '../compile/program.ts';
import type { Recording } from '../debug/timeline.ts';
import type { Engine } from '../engines/engine.ts';
import type { Capture } from '../frame/capture/capture.ts';
import { Player } from '../frame/player.ts';
import { fromBase64 } from '../project/bytes.ts';
import type { Project } from '../project/schema.ts';
import type { TraceRequest } from './schemas.ts';

/** Posts to `/api/v1/<route>`, and rejects unless the reply is a success. */
export type Post = (route: string, body: unknown) => Promise<unknown>;

export interface Client {
  prepare(project: Project): Promise<PreparedProject>;
  compiler(files: Project['files']): Compiler;
  player(engine: Engine, prepared: PreparedProject, capture?: Capture): Player;
  /** Traces on the server's CPU engine. */
  record(request: TraceRequest): Promise<Recording | undefined>;
}

export function createClient(post: Post): Client {
  let recent: { readonly key: string; readonly compiler: Compiler } | undefined;
  /** While the files stay the same, so do the kernels, whatever becomes of the resources. */
  const compiler: Client['compiler'] = (files) => {
    const key = JSON.stringify(files);
    const remote: Compiler = {
      describe: (request) => post('program', { files, request }) as Promise<ProgramInfo>,
      kernel: (request, name, target) => post('kernel', { files, request, name, target }),
    };
    if (recent?.key !== key) recent = { key, compiler: memoized(remote) };
    return recent.compiler;
  };
  return {
    compiler,
    prepare: (project) => post('prepare', { project }) as Promise<PreparedProject>,
    player: (engine, prepared, capture) => new Player(engine, compiler(prepared.project.files), prepared, capture),
    async record(request) {
      const { recording } = (await post('record', request)) as {
        recording?: Omit<Recording, 'bytes'> & { bytes: string };
      };
      return recording && { ...recording, bytes: fromBase64(recording.bytes) };
    },
  };
}
