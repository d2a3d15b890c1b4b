/** One Monaco model for each source, kept equal to the store in both directions. */
import type { editor, IRange } from 'monaco-editor';
import { shallow } from 'zustand/shallow';
import type { Diagnostic } from '../../../core/ir/diagnostics.ts';
import type { SourceRange } from '../../../core/ir/source.ts';
import { languageIdOf } from '../../languages.ts';
import { monaco } from '../../monaco/monaco.ts';
import { setFileText } from '../../state/project.ts';
import { sourcesOf } from '../../state/sources.ts';
import { getState, subscribe } from '../../state/store.ts';

interface Entry {
  readonly model: editor.ITextModel;
  /** As the store last had it. The model's own may differ in its line ends. */
  text: string;
}

const entries = new Map<string, Entry>();
let opening: number | undefined;
let copyingFromStore = false;

export function modelOf(file: string): editor.ITextModel | undefined {
  return entries.get(file)?.model;
}

export function fileOf({ uri }: { uri: { path: string } }): string {
  return uri.path.slice(1);
}

export function rangeOf({ line, column, endLine, endColumn }: SourceRange): IRange {
  return { startLineNumber: line, startColumn: column, endLineNumber: endLine, endColumn };
}

export function locationOf(range: SourceRange) {
  const model = modelOf(range.file);
  return model ? [{ uri: model.uri, range: rangeOf(range) }] : [];
}

function addModel(name: string, text: string): void {
  const uri = monaco.Uri.from({ scheme: 'source', authority: 'project', path: `/${name}` });
  const entry = { text, model: monaco.editor.createModel(text, languageIdOf(name) ?? 'plaintext', uri) };
  entries.set(name, entry);
  entry.model.onDidChangeContent(() => {
    if (copyingFromStore) return;
    entry.text = entry.model.getValue();
    setFileText(name, entry.text);
  });
}

function copyFromStore(): void {
  const state = getState();
  const texts = new Map(sourcesOf(state).map(({ name, text }) => [name, text]));
  for (const [name, { model }] of entries) {
    if (opening === state.opening && texts.get(name) !== undefined) continue;
    entries.delete(name);
    model.dispose();
  }
  opening = state.opening;
  for (const [name, text] of texts) {
    const entry = entries.get(name);
    if (text === undefined || entry?.text === text) continue;
    if (entry) {
      copyingFromStore = true;
      entry.text = text;
      entry.model.pushEditOperations(null, [{ range: entry.model.getFullModelRange(), text }], () => null);
      copyingFromStore = false;
    } else addModel(name, text);
  }
}

const MARKER_SEVERITIES = {
  error: monaco.MarkerSeverity.Error,
  warning: monaco.MarkerSeverity.Warning,
  info: monaco.MarkerSeverity.Info,
};

function markerOf(diagnostic: Diagnostic): editor.IMarkerData {
  const { severity, message, notes = [] } = diagnostic;
  const relatedInformation = notes.flatMap((note) =>
    locationOf(note).map(({ uri, range }) => ({ ...range, resource: uri, message: note.message })),
  );
  return { ...rangeOf(diagnostic), severity: MARKER_SEVERITIES[severity], message, relatedInformation };
}

function showDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const [name, { model }] of entries) {
    monaco.editor.setModelMarkers(model, 'shaderscope', diagnostics.filter(({ file }) => file === name).map(markerOf));
  }
}

export function startModels(): void {
  subscribe((state) => [state.project.files, state.prepared, state.opening], copyFromStore, {
    equalityFn: shallow,
    fireImmediately: true,
  });
  subscribe(({ diagnostics }) => diagnostics, showDiagnostics, { fireImmediately: true });
}
