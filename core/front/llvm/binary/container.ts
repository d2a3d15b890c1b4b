/** The container that DXC writes: a header, then parts that are each named by four characters. */
import { refuse } from '../refusal.ts';
import { Bytes } from './bytes.ts';
import { disassemble } from './disassemble.ts';
import { describeRootSignature } from './root-signature.ts';

export interface Container {
  readonly listing: string;
  /** The listing of a copy of the module that keeps the names and types of resources, but has no code. */
  readonly reflection?: () => string;
  readonly rootSignature?: string;
}

const MAGIC = 'DXBC';
const PART_COUNT_OFFSET = 28;
const PROGRAM_HEADER_BYTES = 8;
const MOST_PARTS = 256;

export function isContainer(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

function readParts(file: Bytes): Map<string, Bytes> {
  const count = file.word(PART_COUNT_OFFSET);
  if (count > MOST_PARTS) refuse(`the container is damaged: it claims to have ${count} parts`);
  const parts = file.records(PART_COUNT_OFFSET + 4, count, 4).map((entry): [string, Bytes] => {
    const offset = entry.word(0);
    const name = file.tag(offset).replace(/\W/g, '?');
    return [name, file.slice(offset + 8, file.word(offset + 4), `the container's ${name} part`)];
  });
  return new Map(parts);
}

function listingOf(program: Bytes): string {
  const start = PROGRAM_HEADER_BYTES;
  if (program.tag(start) !== 'DXIL') refuse("the container's program has no DXIL header");
  return disassemble(program.slice(start + program.word(start + 8), program.word(start + 12)).data);
}

export function readContainer(bytes: Uint8Array): Container {
  if (!isContainer(bytes))
    refuse('this is neither text nor a DXIL container. For LLVM bitcode, open what llvm-dis makes of it');
  const parts = readParts(new Bytes(bytes, 'the container'));
  const withDebugInfo = parts.get('ILDB');
  const program = withDebugInfo ?? parts.get('DXIL');
  if (!program && (parts.has('SHEX') || parts.has('SHDR'))) {
    refuse(
      'this container holds DXBC (shader model 5 or earlier, from FXC), not DXIL. ' +
        'Recompile it with DXC for shader model 6, such as: dxc -T ps_6_0 -E main -Zi -Qembed_debug -Fo shader.dxil shader.hlsl',
    );
  }
  if (!program) refuse(`this container holds no shader; its parts are ${[...parts.keys()].join(', ') || 'none'}`);

  const [serialized, statistics] = [parts.get('RTS0'), parts.get('STAT')];
  const rootSignature = serialized && describeRootSignature(serialized.data);
  const header = [
    `; DXIL container: ${[...parts].map(([name, { data }]) => `${name} (${data.length} bytes)`).join(', ')}`,
    ...(rootSignature ? [`; Root signature: ${rootSignature}`] : []),
  ];
  return {
    listing: `${header.join('\n')}\n\n${listingOf(program)}`,
    reflection: statistics && !withDebugInfo ? () => listingOf(statistics) : undefined,
    rootSignature,
  };
}
