import { shallow } from 'zustand/shallow';
import { sameLine } from '../../core/debug/sites.ts';
import type { EditorContext } from '../extensions/extension.ts';
import { getState, subscribe } from '../state/store.ts';
import { updateView } from '../state/view.ts';
import type { Breakpoint } from '../state/view-schema.ts';
import { editBreakpoint, toggleBreakpoint } from './breakpoints.tsx';

function glyphOf({ disabled, condition, hitCount }: Breakpoint): string {
  return `breakpoint${disabled ? ' disabled' : ''}${condition || hitCount ? ' conditional' : ''}`;
}

/** Shows breakpoints in the margin, sets them on a click there, and moves them with their lines. */
export function markBreakpoints({ monaco, editor, fileOf }: EditorContext): () => void {
  const decorations = editor.createDecorationsCollection();
  const stickiness = monaco.editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges;
  let marked: Breakpoint[] = [];

  const show = (): void => {
    const model = editor.getModel();
    if (!model) return;
    marked = getState().view.breakpoints.filter(
      ({ file, line }) => file === fileOf(model) && line >= 1 && line <= model.getLineCount(),
    );
    decorations.set(
      marked.map((each) => ({
        range: new monaco.Range(
          each.line,
          model.getLineFirstNonWhitespaceColumn(each.line) || 1,
          each.line,
          model.getLineMaxColumn(each.line),
        ),
        options: { glyphMarginClassName: glyphOf(each), stickiness },
      })),
    );
  };

  const followEdit = (): void => {
    const { breakpoints } = getState().view;
    const moved = breakpoints.map((each) => {
      const line = marked.includes(each) ? decorations.getRange(marked.indexOf(each))?.startLineNumber : undefined;
      return line === undefined || line === each.line ? each : { ...each, line };
    });
    if (shallow(moved, breakpoints)) return;
    updateView({ breakpoints: moved.filter((each, at) => moved.findIndex((other) => sameLine(each, other)) === at) });
  };

  editor.onDidChangeModel(show);
  editor.onDidChangeModelContent(followEdit);
  editor.onMouseDown(({ target, event }) => {
    const model = editor.getModel();
    const inMargin = target.type === monaco.editor.MouseTargetType.GUTTER_GLYPH_MARGIN;
    if (model && inMargin && event.leftButton)
      toggleBreakpoint({ file: fileOf(model), line: target.position.lineNumber });
  });
  editor.onContextMenu(({ target, event }) => {
    const model = editor.getModel();
    if (!model || target.type !== monaco.editor.MouseTargetType.GUTTER_GLYPH_MARGIN) return;
    event.preventDefault();
    editBreakpoint({ file: fileOf(model), line: target.position.lineNumber });
  });
  return subscribe(({ view }) => view.breakpoints, show, { fireImmediately: true });
}
