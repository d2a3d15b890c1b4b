import { perform } from '../perform.ts';
import { diagnosticLines, EXIT, type ExitCode, type OutputOptions, print, printJson, warn } from './output.ts';
import { loadProject, type ProjectOptions } from './project.ts';

interface CompileOptions extends ProjectOptions, OutputOptions {
  readonly emit: 'wgsl' | 'ir' | 'none';
  readonly instrument?: boolean;
}

export async function compileCommand(paths: string[], options: CompileOptions): Promise<ExitCode> {
  const { emit, instrument, json } = options;
  const reply = await perform('compile', { project: loadProject(paths, options), instrument });
  if (json) printJson(reply);
  else {
    warn(diagnosticLines(reply.diagnostics));
    if (emit !== 'none') {
      print(reply.shaders.flatMap((shader) => [`// ${shader.file}: ${shader.stage} ${shader.entry}`, shader[emit]]));
    }
  }
  return reply.diagnostics.some(({ severity }) => severity === 'error') ? EXIT.fault : EXIT.success;
}
