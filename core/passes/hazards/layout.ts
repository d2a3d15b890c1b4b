/** The buffers of the hazard checks and of `printf`, shared by the code that writes them and the code that reads them. */
import type { Severity } from '../../ir/diagnostics.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { ScalarName } from '../../ir/types.ts';
import type { SelectedStage } from '../trace/selection.ts';

export const FINDINGS = 'findings';

/**
 *     buffer:  stop | slot | slot | ...
 *     slot:    occurrences | identity (three words) | details
 *
 * The first invocation to count itself fills in the rest. `stop` is set once a loop has run for too long.
 */
export const FINDING = { stopOffset: 0, firstSlot: 4, identity: 4, details: 16 } as const;

/** One word, which a screening run sets if the exact checks might find something. */
export const SUSPICION = 'suspicion';

/** A place where a check may raise a message. */
export interface FindingSite {
  readonly code: string;
  readonly severity: Severity;
  /** `{name}` stands for the detail of that name. */
  readonly text: string;
  readonly range?: SourceRange;
  readonly stage: SelectedStage;
  /** Of its slot, in bytes. */
  readonly offset: number;
  /** The name of each u32 detail, in the order stored. */
  readonly recorded: readonly string[];
  readonly details?: Readonly<Record<string, unknown>>;
  /** Names what this finding would explain. */
  readonly explains?: string;
  /** The finding is dropped if another `explains` this. */
  readonly symptomOf?: string;
}

export interface FindingMap {
  readonly sites: readonly FindingSite[];
  readonly bytes: number;
}

/** Remembers who touched each scalar of group-shared memory, and each word of the buffers. */
export const SHARED_SHADOW = 'sharedShadow';
export const BUFFER_SHADOW = 'bufferShadow';
export const SHADOW_CELL_BYTES = 24;
/** Workgroups and buffer offsets beyond what this much can shadow go unchecked. */
export const MOST_SHADOW_BYTES = 96 * 1024 * 1024;

export interface ShadowNeeds {
  /** Cells for each workgroup of a dispatch. */
  readonly sharedCells: number;
  /** Cells for each word of the largest buffer. */
  readonly buffers: number;
}

/**
 *     buffer:  words used | line | line | ...
 *     line:    site | identity (three words) | the arguments' words
 */
export const LOG = 'log';
export const LOG_BYTES = 4 * 1024 * 1024;
export const LOG_LINE_HEADER_WORDS = 4;

export interface PrintSite {
  readonly format: string;
  readonly range?: SourceRange;
  readonly stage: SelectedStage;
  readonly arguments: readonly { readonly scalar: ScalarName; readonly width: number }[];
}

/** The function that a failed check calls, by which the trace pass knows the place. */
export const FINDING_REPORTER = 'reportFinding';
