import { recordFrames, runFrames, traceFrames } from '../../core/api/frames.ts';
import { localPlayer } from '../../core/api/index.ts';
import type { TraceReply, TraceRequest } from '../../core/api/schemas.ts';
import { timelinesOf } from '../../core/debug/timeline.ts';
import { createCpuEngine } from '../../core/engines/cpu/index.ts';
import { createWebGpuEngine } from '../../core/engines/webgpu/index.ts';
import { fromBase64 } from '../../core/project/bytes.ts';
import { Project } from '../../core/project/schema.ts';
import { openTestGpu } from './dawn.ts';

export const ENGINES = ['cpu', 'webgpu'] as const;
type EngineName = (typeof ENGINES)[number];

let webGpuEngine: ReturnType<typeof createWebGpuEngine> | undefined;

export async function engineNamed(name: EngineName) {
  if (name === 'cpu') return createCpuEngine();
  webGpuEngine ??= openTestGpu().then((gpu) => createWebGpuEngine(gpu));
  return webGpuEngine;
}

/** A project of these files, by name, and any other settings. */
export function projectOf(files: Record<string, string>, settings: object = {}): Project {
  return Project.parse({
    version: 1,
    files: Object.entries(files).map(([name, text]) => ({ name, text })),
    ...settings,
  });
}

export async function playerOn(engine: EngineName, project: Project) {
  return localPlayer(project, await engineNamed(engine));
}

export async function runOn(engine: EngineName, project: Project, request = {}) {
  const reply = await runFrames(await playerOn(engine, project), request);
  const bytes = (name: string) => fromBase64(reply.resources[name]);
  return {
    ...reply,
    bytes: (name: string) => [...bytes(name)],
    words: (name: string) => [...new Uint32Array(bytes(name).buffer)],
    floats: (name: string) => [...new Float32Array(bytes(name).buffer)],
  };
}

export async function traceOn(engine: EngineName, project: Project, select: TraceRequest['select'], request = {}) {
  return traceFrames(await playerOn(engine, project), { select, ...request });
}

export async function timelinesOn(engine: EngineName, project: Project, select: TraceRequest['select'], request = {}) {
  const recording = await recordFrames(await playerOn(engine, project), { select, ...request });
  return recording ? timelinesOf(recording) : [];
}

/** The values that an invocation of a REST trace gave a variable, in order. */
export function historyOf({ steps }: TraceReply['invocations'][number], name: string) {
  return steps.flatMap((step) => step.writes ?? []).flatMap((write) => (write.name === name ? [write.value] : []));
}
