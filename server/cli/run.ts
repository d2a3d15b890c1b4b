import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { elementSize, readElement, viewOf } from '../../core/project/bytes.ts';
import type { ElementType } from '../../core/project/resource-schema.ts';
import type { Project } from '../../core/project/schema.ts';
import { SetupError } from '../faults.ts';
import { perform } from '../perform.ts';
import { EXIT, type ExitCode, type OutputOptions, print, printJson, warn } from './output.ts';
import { loadProject, type ProjectOptions } from './project.ts';
import { findingLines, succeeded } from './verdict.ts';

export interface RunOptions extends ProjectOptions, OutputOptions {
  readonly validate?: boolean;
  readonly frames?: number;
  readonly out?: string;
  readonly as?: ElementType;
}

const SHOWN_ELEMENTS = 32;

/** The shortest decimal that is still this float, in place of the seventeen digits of the double that holds it. */
function shortestFloat32(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** Without a type, the bytes are shown as words in hexadecimal. */
function resourceLine(name: string, bytes: Uint8Array, type: ElementType | undefined): string {
  const count = Math.floor(bytes.length / elementSize(type ?? 'u32'));
  const shown = Array.from({ length: Math.min(count, SHOWN_ELEMENTS) }, (_, index) => {
    const value = readElement(viewOf(bytes), index, type ?? 'u32');
    if (!type) return `0x${value.toString(16).padStart(8, '0')}`;
    return type === 'f32' ? shortestFloat32(Number(value)) : value;
  });
  return `${name} (${count} x ${type ?? 'word'}): ${shown.join(' ')}${count > SHOWN_ELEMENTS ? ' …' : ''}`;
}

function displayType({ resources }: Project, name: string): ElementType | undefined {
  const resource = resources.find((each) => each.name === name);
  return resource?.kind === 'buffer' && !resource.display?.hex ? resource.display?.type : undefined;
}

function save(folder: string, resources: readonly (readonly [string, Uint8Array])[]): void {
  try {
    mkdirSync(folder, { recursive: true });
    // A name is the project's own text, so it must not be able to choose another folder.
    for (const [name, bytes] of resources) {
      writeFileSync(path.join(folder, `${encodeURIComponent(Buffer.from(name).toString())}.bin`), bytes);
    }
  } catch (cause) {
    throw new SetupError(`Cannot write to ${folder}: ${(cause as Error).message}`, { cause });
  }
}

export async function runCommand(paths: string[], options: RunOptions): Promise<ExitCode> {
  const { validate, frames, out, json, as } = options;
  const project = loadProject(paths, options);
  const reply = await perform('run', { project, validate, frames });
  const resources = Object.entries(reply.resources).map(([name, text]) => [name, Buffer.from(text, 'base64')] as const);
  if (out) save(out, resources);
  if (json) printJson(reply);
  else {
    print([
      ...reply.log,
      ...resources.map(([name, bytes]) => resourceLine(name, bytes, as ?? displayType(project, name))),
    ]);
    warn(findingLines(reply));
  }
  return succeeded(reply) ? EXIT.success : EXIT.fault;
}
