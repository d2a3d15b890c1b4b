/**
 * What a folder of `web/panes/` adds to the IDE: the default export of its `index.ts`. Extensions load after the first
 * picture. They read the store and never each other.
 */
import type { LucideIcon } from 'lucide-react';
import type * as Monaco from 'monaco-editor';
import type { ComponentType } from 'react';
import type { State } from '../state/store.ts';

export interface Extension {
  readonly panes?: readonly Pane[];
  readonly commands?: readonly Command[];
  /** Called once, when the source editor has been made. It lasts as long as the page, and changes model with the file. */
  editor?(context: EditorContext): void;
  /** A strip above the panes; render nothing to hide it. */
  readonly toolbar?: ComponentType;
  /** Laid exactly over the output picture, so percentages are fractions of the frame. Takes no pointer events. */
  readonly outputOverlay?: ComponentType;
  /** Called once, to subscribe to the store. Its state may already hold a frame and a selection. */
  activate?(): void;
  /** Offered each dropped or opened file before it is imported; resolves to whether it took the file. */
  openFile?(file: File): Promise<boolean>;
}

/**
 * ```
 * ┌──────────┬─────────┐
 * │ source   │ output  │
 * ├──────────┼─────────┤
 * │ bottom   │ inspect │
 * └──────────┴─────────┘
 * ```
 */
export type Place = 'source' | 'output' | 'bottom' | 'inspect';

export interface Pane {
  /** Stored in saved layouts. */
  readonly id: string;
  readonly title: string;
  readonly icon: LucideIcon;
  /** Mounted only while visible, in a flex column. May be `lazy`. */
  readonly component: ComponentType;
  readonly place: Place;
  /** Among the tabs of its place, lowest first. */
  readonly order: number;
  /** Left out of the default layout until the user or `showPane` asks for it. */
  readonly startsClosed?: boolean;
  /** A count for its tab; zero shows nothing. */
  badge?(state: State): number;
}

export interface Command {
  readonly title: string;
  /** In the notation of tinykeys: `F10`, `Shift+F11`, `$mod+KeyS`. They work in the editor too. */
  readonly keys?: readonly string[];
  /** While false, the command is not in the palette and its keys are left to the browser. */
  enabled?(state: State): boolean;
  /** A throw or a rejection is shown to the user. */
  run(): unknown;
}

export interface EditorContext {
  readonly monaco: Pick<typeof Monaco, 'editor' | 'languages' | 'Range' | 'KeyCode' | 'KeyMod'>;
  readonly editor: Monaco.editor.IStandaloneCodeEditor;
  /** The name of the file in a model, as source ranges give it. */
  fileOf(model: Monaco.editor.ITextModel): string;
}
