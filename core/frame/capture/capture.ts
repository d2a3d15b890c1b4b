/** A capture: some commands, with all that it takes to run them again and to tell whether the result is the same. */
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import type { TextureDescription } from '../../engines/state.ts';
import type { ProjectResource } from '../../project/resource-schema.ts';
import type { FrameInputs, Project } from '../../project/schema.ts';
import type { Command } from '../commands.ts';
import type { Message } from '../messages.ts';
import type { ResourceSet } from '../resource-set.ts';
import type { DriverState } from './driver-state.ts';

export const CAPTURE_EXTENSION = 'shadercap';

export interface SavedMemory {
  /** Absent for a buffer. */
  readonly texture?: TextureDescription;
  readonly bytes: Uint8Array;
  readonly counter?: Uint8Array;
}

export interface SavedResource {
  readonly declaration: ProjectResource;
  readonly members: readonly SavedMemory[];
}

export interface Capture {
  readonly name: string;
  /** Its pipelines include those that the script made. The script is kept to be read; a replay does not run it. */
  readonly project: Project;
  /** Of the frame in which it began. */
  readonly inputs: FrameInputs;
  readonly driver: DriverState;
  readonly start: readonly SavedResource[];
  readonly commands: readonly Command[];
  /** The SHA-256 of each buffer and texture after the last command. */
  readonly checksums: Readonly<Record<string, string>>;
  /** The debug layer's. */
  readonly messages: readonly Message[];
  readonly deviceRemoved: boolean;
}

export async function saveResources(resources: ResourceSet): Promise<SavedResource[]> {
  const { engine } = resources;
  const saved: SavedResource[] = [];
  for (const declaration of resources.declarations) {
    const members: SavedMemory[] = [];
    for (const [at, memory] of resources.members(declaration.name).entries()) {
      const counter = resources.counters(declaration.name).at(at);
      const texture = memory.kind === 'texture' ? memory.description : undefined;
      members.push({ texture, bytes: await engine.read(memory), counter: counter && (await engine.read(counter)) });
    }
    saved.push({ declaration, members });
  }
  return saved;
}

export function restoreResources(resources: ResourceSet, saved: readonly SavedResource[]): void {
  const { engine } = resources;
  for (const { declaration, members } of saved) {
    const memories = members.map(({ texture, bytes }) =>
      texture ? engine.createTexture(texture) : engine.createBuffer(bytes.length),
    );
    resources.put(declaration, memories);
    for (const [at, { bytes, counter }] of members.entries()) {
      engine.write(memories[at], bytes);
      if (counter) engine.write(resources.counter(declaration.name, at), counter);
    }
  }
}

export async function checksumsOf(resources: ResourceSet): Promise<Record<string, string>> {
  const checksums: [string, string][] = [];
  for (const { kind, name } of resources.declarations) {
    if (kind === 'buffer' || kind === 'texture') checksums.push([name, bytesToHex(sha256(await resources.read(name)))]);
  }
  return Object.fromEntries(checksums);
}

/** The resources that a replay left otherwise than the capture did. */
export async function changedResources({ checksums }: Capture, replayed: ResourceSet): Promise<string[]> {
  const now = await checksumsOf(replayed);
  return Object.keys(checksums).filter((name) => now[name] !== checksums[name]);
}
