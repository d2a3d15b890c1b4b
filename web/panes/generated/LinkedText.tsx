import type { editor as Editor } from 'monaco-editor';
import { useEffect, useRef, useState } from 'react';
import { EDITOR_OPTIONS, monaco } from '../../monaco/monaco.ts';
import { type SourcePlace, useStore } from '../../state/store.ts';
import { revealSource } from '../../state/view.ts';
import { useLink } from './link.ts';

interface LinkedTextProps {
  readonly label: string;
  readonly language: string;
  readonly text: string;
  /** For each line, where it came from. */
  readonly origins: readonly (SourcePlace | null)[];
}

const LINKED = {
  isWholeLine: true,
  className: 'linked-line',
  overviewRuler: { color: { id: 'focusBorder' }, position: monaco.editor.OverviewRulerLane.Right },
};

/** Generated text. The lines made from the source's current line are marked, and choosing a line marks its source. */
export function LinkedText({ label, language, text, origins }: LinkedTextProps) {
  const host = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<Editor.IStandaloneCodeEditor>();
  const cursor = useStore((state) => state.cursor);
  const { file, line } = useLink((link) => link.place) ?? cursor ?? {};

  useEffect(() => {
    if (!host.current) return;
    const options = {
      ...EDITOR_OPTIONS,
      language,
      ariaLabel: label,
      readOnly: true,
      hover: { enabled: 'off' },
    } as const;
    const made = monaco.editor.create(host.current, { ...options, fontSize: 12, occurrencesHighlight: 'off' });
    setEditor(made);
    return () => {
      made.dispose();
      useLink.setState({ place: undefined });
    };
  }, [label, language]);

  useEffect(() => {
    const top = editor?.getScrollTop() ?? 0;
    editor?.setValue(text);
    editor?.setScrollTop(top);
    const listener = editor?.onDidChangeCursorPosition(({ position }) => {
      const place = origins[position.lineNumber - 1] ?? undefined;
      if (place) revealSource(place);
      useLink.setState({ place });
    });
    return () => listener?.dispose();
  }, [editor, text, origins]);

  useEffect(() => {
    const lines = origins.flatMap((origin, index) =>
      origin && origin.file === file && origin.line === line ? [index + 1] : [],
    );
    const marks = editor?.createDecorationsCollection(
      lines.map((each) => ({ range: new monaco.Range(each, 1, each, 1), options: LINKED })),
    );
    if (lines.length > 0 && !editor?.hasTextFocus()) editor?.revealLineInCenterIfOutsideViewport(lines[0]);
    return () => marks?.clear();
  }, [editor, origins, file, line]);

  return <div ref={host} className="editor-host" />;
}
