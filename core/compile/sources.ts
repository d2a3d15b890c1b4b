import { compileHlsl } from '../front/hlsl/index.ts';
import { compileLlvm } from '../front/llvm/index.ts';
import { compileWgsl } from '../front/wgsl/index.ts';
import { cloneShader } from '../ir/clone.ts';
import { type Diagnostic, DiagnosticList, errorAt } from '../ir/diagnostics.ts';
import type { FrontEnd, FrontEndInput, InputFile } from '../ir/front-end.ts';
import type { Language, Module, Shader } from '../ir/module.ts';
import { type SourceFile, type SourceRange, startOfFile } from '../ir/source.ts';
import { didYouMean } from '../ir/suggest.ts';
import { validateShader } from '../ir/validate.ts';
import { fromBase64 } from '../project/bytes.ts';
import { languageOf, projectError } from '../project/files.ts';
import type { ShaderReference } from '../project/pipeline-schema.ts';
import type { ProjectFile } from '../project/schema.ts';

const FRONT_ENDS: Readonly<Record<Language, FrontEnd>> = { hlsl: compileHlsl, wgsl: compileWgsl, llvm: compileLlvm };

type Choices = Partial<Pick<FrontEndInput, 'entries' | 'flags' | 'constants'>>;

/** Where to report a fault of a shader as a whole. */
export function placeOfShader(shader: Shader, file: string): SourceRange {
  return shader.entry.origin?.range ?? startOfFile(file);
}

/** A project's files, each put through its front end no more often than need be. */
export class Sources {
  private readonly inputs: readonly InputFile[];
  private readonly modules = new Map<string, Module>();
  private readonly warningList = new DiagnosticList();

  constructor(private readonly files: readonly ProjectFile[]) {
    this.inputs = files.map((file) => ({
      name: file.name,
      content: 'text' in file ? file.text : fromBase64(file.base64),
    }));
  }

  /** Of what has been compiled so far. */
  get warnings(): readonly Diagnostic[] {
    return this.warningList.all;
  }

  get derivedSources(): SourceFile[] {
    const all = [...this.modules.values()].flatMap((module) => module.derivedSources);
    return [...new Map(all.map((source) => [source.name, source])).values()];
  }

  inputFor(name: string, { entries = [], flags = [], constants = {} }: Choices = {}): [Language, FrontEndInput] {
    const at = this.files.findIndex((file) => file.name === name);
    const names = this.files.map((file) => file.name);
    if (at < 0) throw projectError(`there is no file named '${name}'${didYouMean(name, names)}`);
    const language = languageOf(this.files[at]);
    if (!language) throw errorAt(startOfFile(name), 'this is not a shader: its name should end in .hlsl, .wgsl or .ll');
    const allFlags = [...(this.files[at].flags ?? []), ...flags];
    return [language, { file: this.inputs[at], files: this.inputs, flags: allFlags, entries, constants }];
  }

  module(name: string, choices?: Choices): Module {
    const [language, input] = this.inputFor(name, choices);
    const key = JSON.stringify([name, input.flags, input.entries, input.constants]);
    const known = this.modules.get(key);
    if (known) return known;
    const { module, warnings } = FRONT_ENDS[language](input);
    module.shaders.forEach(validateShader);
    for (const warning of warnings) this.warningList.add(warning);
    this.modules.set(key, module);
    return module;
  }

  /** A pipeline's shaders. Those of one file are compiled together, and share their resources. Do not rewrite them. */
  shaders(references: readonly ShaderReference[]): Shader[] {
    const unitOf = ({ file, flags, constants }: ShaderReference): string => JSON.stringify([file, flags, constants]);
    return references.map((reference) => {
      const { file, entry, stage, flags, constants } = reference;
      const together = references.filter((other) => unitOf(other) === unitOf(reference));
      const entries = together.map((other) => ({ name: other.entry, stage: other.stage }));
      const { shaders } = this.module(file, { entries, flags, constants });
      const shader = shaders.find((each) => each.name === entry && each.stage === stage);
      if (shader) return shader;
      const found = shaders.map((each) => `the ${each.stage} shader '${each.name}'`).join(', ') || 'no entry point';
      throw errorAt(
        startOfFile(file),
        `the pipeline needs a ${stage} shader named '${entry}', but this file has ${found}`,
      );
    });
  }

  /** The same, as copies for passes to rewrite. */
  copies(references: readonly ShaderReference[]): Shader[] {
    return this.shaders(references).map(cloneShader);
  }
}
