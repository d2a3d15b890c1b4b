/** Prints LLVM 3.7 bitcode as the text that it stands for, leaving out the attributes that change no result. */
import { refuse } from '../refusal.ts';
import { type FunctionType, pointeeType, pointerType, VOID_TYPE } from '../syntax/types.ts';
import {
  type BitBlock,
  type BitRecord,
  BlockId,
  blocksOf,
  damaged,
  type Field,
  readBitstream,
  recordsOf,
} from './bitstream.ts';
import { alignment, DECODERS, type Decoded, Fields, InstructionCode } from './instructions.ts';
import { MetadataTable } from './metadata-table.ts';
import { identifier, quoted } from './spelling.ts';
import { TypeTable } from './type-table.ts';
import { type TableValue, ValueTable } from './value-table.ts';

export const ModuleCode = { version: 1, triple: 2, dataLayout: 3, variable: 7, function: 8, alias: 14 } as const;
export const SymbolCode = { value: 1, block: 2 } as const;
const AttributeKind = { number: 1, text: 3, setting: 4 } as const;

const LOCAL_LINKAGES: Readonly<Record<number, string>> = { 2: 'appending ', 3: 'internal ', 9: 'private ' };
/** Records refer to one another, so a few could spell text of any length. Real listings stay far below this. */
const MOST_TEXT_PER_BYTE = 400;

interface Line {
  readonly decoded: Decoded;
  readonly result?: TableValue;
  attachments: string;
}

export function disassemble(bitcode: Uint8Array): string {
  let budget = bitcode.length * MOST_TEXT_PER_BYTE;
  const spend = (text: string): string => {
    budget -= text.length;
    return budget < 0 ? damaged('it stands for more text than any shader has') : text;
  };
  return new Disassembler(readBitstream(bitcode), spend).listing();
}

function namesIn(block: BitBlock, code: number): Map<number, string> {
  const entries = recordsOf(block, BlockId.symbols).filter((record) => record.code === code);
  return new Map(entries.map(({ fields: [id, ...name] }) => [Number(id), identifier(name)]));
}

/** Only the `"key"="value"` attributes, which say such things as what becomes of denormals. */
function attributeGroup({ fields }: BitRecord): string[] {
  const settings: string[] = [];
  let at = 2;
  const text = (): string => {
    const start = at;
    while (fields[at++]);
    return quoted(fields.slice(start, at - 1));
  };
  while (at < fields.length) {
    const kind = fields[at++];
    if (kind === AttributeKind.setting) settings.push(`${text()}=${text()}`);
    else if (kind === AttributeKind.text) text();
    else at += kind === AttributeKind.number ? 2 : 1;
  }
  return settings.length ? [`attributes #${fields[0]} = { ${settings.join(' ')} }`] : [];
}

class Disassembler {
  private readonly types: TypeTable;
  private readonly values: ValueTable;
  private readonly metadata: MetadataTable;

  constructor(
    private readonly module: BitBlock,
    private readonly spend: (text: string) => string,
  ) {
    if (this.setting(ModuleCode.version)[0] !== 1) refuse('this bitcode is not that of LLVM 3.7, which DXIL uses');
    this.types = new TypeTable(recordsOf(module, BlockId.types), spend);
    this.values = new ValueTable(this.types, spend);
    this.metadata = new MetadataTable(this.values);
  }

  listing(): string {
    const { module, values, metadata } = this;
    const names = namesIn(module, SymbolCode.value);
    const bodies = blocksOf(module, BlockId.function).reverse();
    const [variables, functions]: (() => string)[][] = [[], []];
    for (const record of module.records) {
      const name = `@${names.get(values.all.length) ?? values.all.length}`;
      if (record.code === ModuleCode.variable) variables.push(this.variable(name, record));
      else if (record.code === ModuleCode.function) functions.push(this.function(name, record, bodies));
      else if (record.code === ModuleCode.alias) damaged('DXIL has no aliases');
    }
    values.addConstants(recordsOf(module, BlockId.constants));
    metadata.add(recordsOf(module, BlockId.metadata));
    metadata.settle();
    const sections = [
      `target datalayout = ${quoted(this.setting(ModuleCode.dataLayout))}\ntarget triple = ${quoted(this.setting(ModuleCode.triple))}`,
      this.types.definitions.join('\n'),
      variables.map((print) => print()).join('\n'),
      ...functions.map((print) => print()),
      recordsOf(module, BlockId.attributes).flatMap(attributeGroup).join('\n'),
      metadata.listing(),
    ];
    return `${sections.filter(Boolean).join('\n\n')}\n`;
  }

  private setting(code: number): readonly Field[] {
    return this.module.records.find((record) => record.code === code)?.fields ?? [];
  }

  private variable(name: string, { fields }: BitRecord): () => string {
    const [typeId, traits, initializer, linkage, align] = fields.map(Number);
    const given = this.types.at(typeId);
    const hasOwnType = (traits & 2) !== 0;
    const type = hasOwnType ? given : pointeeType(given);
    const space = hasOwnType ? traits >> 2 : given.kind === 'pointer' ? given.addressSpace : 0;
    this.values.all.push({ type: pointerType(type, space), text: name });
    const keywords = `${initializer ? (LOCAL_LINKAGES[linkage] ?? '') : 'external '}${space ? `addrspace(${space}) ` : ''}`;
    return () =>
      `${name} = ${keywords}${traits & 1 ? 'constant' : 'global'} ${initializer ? this.values.typed(initializer - 1) : type.text}${alignment(align)}`;
  }

  /** `bodies` come in the order of the functions that have one, last first. */
  private function(name: string, { fields }: BitRecord, bodies: BitBlock[]): () => string {
    const [typeId, , isDeclaration, linkage] = fields.map(Number);
    const given = this.types.at(typeId);
    const type = given.kind === 'pointer' ? pointeeType(given) : given;
    if (type.kind !== 'function') damaged(`${name} has the type ${type.text}`);
    this.values.all.push({ type: pointerType(type), text: name });
    if (isDeclaration)
      return () => `declare ${type.result.text} ${name}(${type.parameters.map(({ text }) => text).join(', ')})`;
    const body = bodies.pop() ?? damaged(`${name} has no body`);
    return () => `define ${LOCAL_LINKAGES[linkage] ?? ''}${type.result.text} ${name}${this.body(type, body)}`;
  }

  private body({ parameters }: FunctionType, body: BitBlock): string {
    const { values, metadata } = this;
    const [valueCount, metadataCount] = [values.all.length, metadata.entries.length];
    const valueNames = namesIn(body, SymbolCode.value);
    const blockNames = namesIn(body, SymbolCode.block);
    // Whatever has no name is numbered, in one sequence through parameters, blocks and results.
    let unnamed = 0;
    const define = ({ type }: Pick<Decoded, 'type'>): TableValue => {
      const value = { type, text: `%${valueNames.get(values.all.length) ?? unnamed++}` };
      values.all.push(value);
      return value;
    };
    const header = parameters.map((type) => `${type.text} ${define({ type }).text}`).join(', ');
    values.addConstants(recordsOf(body, BlockId.constants));
    metadata.add(recordsOf(body, BlockId.metadata));

    const blocks: { name: string; lines: Line[] }[] = [];
    const label = (block: number): string =>
      this.spend(`%${(blocks[block] ?? damaged(`block ${block} is not defined`)).name}`);
    const lines: Line[] = [];
    let location = '';
    for (const { code, fields } of body.records) {
      const previous = lines.at(-1);
      if (code === InstructionCode.location || code === InstructionCode.sameLocation) {
        if (code === InstructionCode.location) location = metadata.location(fields);
        if (previous) previous.attachments = location;
      } else if (code !== InstructionCode.blockCount) {
        if (!previous || previous.decoded.endsBlock)
          blocks.push({ name: blockNames.get(blocks.length) ?? String(unnamed++), lines: [] });
        const decode = DECODERS[code] ?? damaged(`DXIL has no instruction with code ${code}`);
        const decoded = decode(new Fields(fields, values, metadata, label));
        const line = { decoded, result: decoded.type === VOID_TYPE ? undefined : define(decoded), attachments: '' };
        lines.push(line);
        blocks[blocks.length - 1].lines.push(line);
      }
    }
    for (const { fields } of recordsOf(body, BlockId.attachments)) {
      // With an even number of fields, they are the function's own.
      const line = fields.length % 2 ? lines[Number(fields[0])] : undefined;
      for (let at = 1; line && at < fields.length; at += 2)
        line.attachments += metadata.attachment(fields[at], fields[at + 1]);
    }

    const text = blocks.map((block) => `${block.name}:\n${block.lines.map(lineText).join('')}`).join('\n');
    metadata.settle();
    values.all.length = valueCount;
    metadata.entries.length = metadataCount;
    return `(${header}) {\n${text}}`;
  }
}

function lineText({ decoded: { text, comment }, result, attachments }: Line): string {
  return `  ${result ? `${result.text} = ` : ''}${text()}${attachments}${comment ? `  ; ${comment}` : ''}\n`;
}
