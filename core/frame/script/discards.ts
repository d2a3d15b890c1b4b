/**
 * Finds reads of discarded contents. A command that touches any is also run on a twin of the resources, in which those
 * contents hold another pattern. If the two runs give different results, it read them; and an element that keeps each
 * pattern is still unwritten. This needs no help from the shader, and allows it to read back what it has just written.
 */
import type { Memory } from '../../engines/engine.ts';
import { formatNamed, writeTexel } from '../../ir/formats.ts';
import { bytesOfWords, viewOf } from '../../project/bytes.ts';
import { repeatBytes } from '../../project/contents.ts';
import type { Command } from '../commands.ts';
import type { Context } from '../execute/context.ts';
import { executeCommand } from '../execute/execute.ts';
import { Report } from '../messages.ts';
import { type ResourceSet, sizeOf } from '../resource-set.ts';
import { touchedBy } from '../touched.ts';

const PATTERNS = {
  visible: { word: 0xdead_beef, color: [1, 0, 1, 1] },
  twin: { word: 0x0000_0102, color: [0, 1, 0, 0] },
} as const;
type Pattern = keyof typeof PATTERNS;

/** The twin's words go through this many values, so that copying one discarded word over another shows too. */
const TWIN_WORDS = 251;

/** A few words of a buffer, or one texel. */
export function discardPattern(memory: Memory, pattern: Pattern = 'visible'): Uint8Array {
  if (memory.kind === 'buffer') {
    const length = pattern === 'twin' ? TWIN_WORDS : 1;
    return bytesOfWords(Array.from({ length }, (_, at) => PATTERNS[pattern].word + at));
  }
  const format = formatNamed(memory.description.format);
  const texel = new Uint8Array(format.bytes);
  writeTexel(format, viewOf(texel), 0, PATTERNS[pattern].color);
  return texel;
}

function equalAt(a: Uint8Array, start: number, b: Uint8Array, bStart: number, length: number): boolean {
  const end = Math.min(length, a.length - start);
  for (let at = 0; at < end; at++) if (a[start + at] !== b[bStart + at]) return false;
  return true;
}

const equal = (a: Uint8Array, b: Uint8Array): boolean => equalAt(a, 0, b, 0, a.length);

interface Discarded {
  readonly elementBytes: number;
  /** 1 for each element that is still discarded. */
  readonly mask: Uint8Array;
}

export class Discards {
  private readonly byName = new Map<string, Discarded>();

  /** Marks a range of a resource's bytes, or all of them. */
  add(resources: ResourceSet, name: string, offset = 0, size?: number): void {
    const members = resources.members(name);
    const elementBytes = discardPattern(members[0]).length;
    const mask =
      this.byName.get(name)?.mask ?? new Uint8Array(Math.ceil((sizeOf(members[0]) * members.length) / elementBytes));
    mask.fill(1, offset / elementBytes, size && (offset + size) / elementBytes);
    this.byName.set(name, { elementBytes, mask });
  }

  forget(name: string): void {
    this.byName.delete(name);
  }

  covers(name: string, offset = 0, size = Number.POSITIVE_INFINITY): boolean {
    const { mask, elementBytes = 1 } = this.byName.get(name) ?? {};
    return mask?.subarray(offset / elementBytes, Math.ceil((offset + size) / elementBytes)).includes(1) ?? false;
  }

  /** Runs a command on a copy in which `discarded` have the twin's pattern, and gives the bytes of `written`. */
  private async rehearse(context: Context, command: Command, written: string[], discarded: string[]) {
    const resources = context.resources.fork();
    try {
      for (const [name, { mask, elementBytes }] of this.byName) {
        if (!discarded.includes(name)) continue;
        const bytes = await resources.read(name);
        const filler = repeatBytes(discardPattern(resources.members(name)[0], 'twin'), bytes.length);
        for (let at = 0; at < bytes.length; at++) if (mask[Math.floor(at / elementBytes)]) bytes[at] = filler[at];
        resources.write(name, bytes);
      }
      await executeCommand({ ...context, resources, report: new Report() }, command, 0);
      const results: Uint8Array[] = [];
      for (const name of written) results.push(await resources.read(name));
      return results;
    } finally {
      resources.release();
    }
  }

  /** Unmarks what a command wrote, and gives whether any of that differs between the runs. */
  private compare(memory: Memory, name: string, visible: Uint8Array, twin: Uint8Array): boolean {
    const mask = this.byName.get(name)?.mask;
    if (!mask) return !equal(visible, twin);
    const [first, second] = [discardPattern(memory), discardPattern(memory, 'twin')];
    const { length } = first;
    let differs = false;
    for (let element = 0, at = 0; element < mask.length; element++, at += length) {
      if (
        mask[element] &&
        equalAt(visible, at, first, 0, length) &&
        equalAt(twin, at, second, at % second.length, length)
      )
        continue;
      mask[element] = 0;
      differs ||= !equalAt(visible, at, twin, at, length);
    }
    if (!mask.includes(1)) this.forget(name);
    return differs;
  }

  /** Has `execute` run the command, and gives the resources whose discarded contents it read, if it read any. */
  async watch(context: Context, command: Command, execute: () => Promise<void>): Promise<string[] | undefined> {
    const touches =
      this.byName.size && !(command.kind === 'fill' && command.discards) ? await touchedBy(context, command) : [];
    for (const { resource, replaced } of touches) if (replaced) this.forget(resource);
    const discarded = [...new Set(touches.map(({ resource }) => resource))].filter((name) => this.byName.has(name));
    const written = [...new Set(touches.filter((touch) => touch.written).map(({ resource }) => resource))];
    const surelyRead = discarded.filter((name) => {
      const isRead = touches.some((touch) => touch.resource === name && !touch.written && !touch.isIndexed);
      return isRead && (command.kind === 'present' || !this.byName.get(name)?.mask.includes(0));
    });
    if (!discarded.length) return void (await execute());

    const twin = await this.rehearse(context, command, written, discarded);
    const control = await this.rehearse(context, command, written, []);
    await execute();
    let differs = false;
    for (const [at, name] of written.entries()) {
      const visible = await context.resources.read(name);
      const isDifferent = this.compare(context.resources.members(name)[0], name, visible, twin[at]);
      // A result that changes from run to run, as the order of appends may, is evidence of nothing.
      differs ||= isDifferent && equal(visible, control[at]);
    }
    return surelyRead.length ? surelyRead : differs ? discarded : undefined;
  }
}
