/** The front end for DXIL and plain LLVM IR. A container is first printed as a listing, so there is one way in. */
import type { Diagnostic } from '../../ir/diagnostics.ts';
import type { FrontEnd, FrontEndInput } from '../../ir/front-end.ts';
import type { Resource, Shader } from '../../ir/module.ts';
import { startOfFile } from '../../ir/source.ts';
import { type Container, readContainer } from './binary/container.ts';
import { SourceMap } from './debug-info/source-map.ts';
import { DxilDialect } from './dxil/dialect.ts';
import { isDxil, readEntryPoints } from './dxil/entry-points.ts';
import { readResources } from './dxil/resources.ts';
import { Budget, Program, type Unit } from './lower/program.ts';
import { lowerPlain } from './plain.ts';
import { placing, refuse } from './refusal.ts';
import { DataLayout } from './syntax/data-layout.ts';
import { parseModule } from './syntax/parse-module.ts';

export { isContainer } from './binary/container.ts';

/** A container as text. Ranges in a container's file refer to this. Throws a `SourceError` if it cannot be read. */
export function containerListing(bytes: Uint8Array, fileName: string): string {
  return placing(startOfFile(fileName), () => readContainer(bytes).listing);
}

export const compileLlvm: FrontEnd = (input) => {
  const { name, content } = input.file;
  const start = startOfFile(name);
  return placing(start, () => {
    const container: Container = typeof content === 'string' ? { listing: content } : readContainer(content);
    const listing = { name, text: container.listing };
    const module = parseModule(listing);
    const unit = {
      module,
      layout: new DataLayout(module.dataLayout),
      sourceMap: new SourceMap(module, start, input.files),
      budget: new Budget(),
    };
    const warnings: Diagnostic[] = [];
    const lowered = isDxil(module) ? lowerDxil(unit, container, input) : lowerPlain(unit, input, warnings);
    const derivedSources = [...(typeof content === 'string' ? [] : [listing]), ...unit.sourceMap.embedded];
    return { module: { language: 'llvm', ...lowered, derivedSources }, warnings };
  });
};

function lowerDxil(
  unit: Unit,
  container: Container,
  { file, entries }: FrontEndInput,
): { shaders: Shader[]; resources: Resource[] } {
  const reflection = container.reflection?.();
  const declared = readResources(
    unit.module,
    container.listing,
    reflection ? parseModule({ name: file.name, text: reflection }) : undefined,
  );
  const entryPoints = readEntryPoints(unit.module);
  if (!entryPoints.length) refuse('this library has no entry point: mark one with [shader("…")]');
  const shaders = entryPoints.map((entry): Shader => {
    const { shader, func } = entry;
    // A pipeline that names no entry point asks for `main`, but a compiled shader has only the one.
    const asked = entryPoints.length === 1 ? entries.find(({ stage }) => stage === shader.stage) : undefined;
    return {
      ...shader,
      name: asked?.name ?? shader.name,
      rootSignature: shader.rootSignature ?? container.rootSignature,
      entry: new Program(unit, func, new DxilDialect(entry, declared)).functionOf(func),
    };
  });
  return { shaders, resources: declared.map(({ resource }) => resource) };
}
