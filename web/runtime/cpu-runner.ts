import type { RunReply, RunRequest, TraceRequest } from '../../core/api/schemas.ts';
import { fromBase64 } from '../../core/project/bytes.ts';
import { imageOf } from '../memory/images.ts';
import { client } from './client.ts';
import { type FrameRequest, type Runner, texturesOf } from './runner.ts';
import { post } from './server.ts';

/** The server keeps nothing between requests, so a frame that depends on earlier ones asks for them all. */
export function frameChoice({ prepared: { project, carriesState }, inputs }: FrameRequest): RunRequest {
  if (!carriesState) return { project, frame: inputs };
  return { project, frame: { ...inputs, index: 0, time: 0 }, frames: inputs.index + 1 };
}

export function createCpuRunner(): Runner {
  const canvas = document.createElement('canvas');
  return {
    canvas,
    async play(request, { signal }) {
      const choice = frameChoice(request);
      const reply = await post<RunReply>('run', { ...choice, validate: request.validate }, signal);
      return {
        ...request,
        messages: reply.messages,
        log: reply.log.map((text) => ({ text })),
        deviceRemoved: reply.deviceRemoved,
        output: reply.output,
        textures: texturesOf(request.prepared.project.resources, request.inputs),
        read: async (name) => fromBase64(reply.resources[name] ?? ''),
        trace: (select, format) => client.record({ ...choice, select: select as TraceRequest['select'], format }),
      };
    },
    async show(frame, texture) {
      const description = frame.textures.get(texture);
      if (!description) return;
      const image = imageOf({ description, bytes: await frame.read(texture) });
      Object.assign(canvas, { width: image.width, height: image.height });
      canvas.getContext('2d')?.putImageData(image, 0, 0);
    },
    close: () => canvas.remove(),
  };
}
