import type { Diagnostic } from './diagnostics.ts';
import type { Module, Stage } from './module.ts';

/** A file of the project: text, or the bytes of a DXIL container. */
export interface InputFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}

export interface FrontEndInput {
  readonly file: InputFile;
  /** Every file of the project. An `#include` can reach nothing else. */
  readonly files: readonly InputFile[];
  /** DXC's command-line flags, one argument an element. */
  readonly flags: readonly string[];
  /**
   * Entry points that the pipeline wants from this file, for languages in which any function can be one. With none,
   * the front end finds them itself, from attributes, metadata and semantics.
   */
  readonly entries: readonly { readonly name: string; readonly stage: Stage }[];
  /** Values for WGSL's `override` declarations, by name or id. */
  readonly constants: Readonly<Record<string, number>>;
}

export interface FrontEndOutput {
  readonly module: Module;
  readonly warnings: readonly Diagnostic[];
}

/** Throws a `SourceError` with every fault that it found. */
export type FrontEnd = (input: FrontEndInput) => FrontEndOutput;
