import { getState, type State } from './store.ts';

/** A tab of the editor. */
export interface Source {
  readonly name: string;
  /** Absent for a file that is not text. */
  readonly text?: string;
  /** Made from a project file, like a container's listing, and so not editable. */
  readonly derived: boolean;
}

type SourceState = Pick<State, 'project' | 'prepared'>;

export function sourcesOf({ project, prepared }: SourceState = getState()): Source[] {
  const sources = new Map<string, Source>();
  for (const file of project.files) {
    sources.set(file.name, { name: file.name, text: 'text' in file ? file.text : undefined, derived: false });
  }
  for (const { name, text } of prepared?.derivedSources ?? []) {
    if (sources.get(name)?.text === undefined) sources.set(name, { name, text, derived: true });
  }
  return [...sources.values()];
}

/** The one that the view names, or else the first with text. */
export function openSource(state: SourceState & Pick<State, 'view'> = getState()): Source | undefined {
  const sources = sourcesOf(state);
  return (
    sources.find(({ name }) => name === state.view.file) ?? sources.find(({ text }) => text !== undefined) ?? sources[0]
  );
}
