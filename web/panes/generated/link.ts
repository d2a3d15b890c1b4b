import { create } from 'zustand';
import type { EditorContext } from '../../extensions/extension.ts';
import { type SourcePlace, subscribe } from '../../state/store.ts';
import './generated.css';

/** The source line that the caret in generated text points to. Moving the source's own caret ends it. */
export const useLink = create<{ place?: SourcePlace }>(() => ({}));

export function markLinkedLine({ monaco, editor, fileOf }: EditorContext): void {
  const decorations = editor.createDecorationsCollection();
  const options = { isWholeLine: true, className: 'linked-line' };
  useLink.subscribe(({ place }) => {
    const model = editor.getModel();
    const here = model && place?.file === fileOf(model);
    decorations.set(here ? [{ range: new monaco.Range(place.line, 1, place.line, 1), options }] : []);
  });
  subscribe(
    ({ cursor }) => cursor,
    () => useLink.setState({ place: undefined }),
  );
}
