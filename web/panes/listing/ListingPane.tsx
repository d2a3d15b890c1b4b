import type { editor as Editor } from 'monaco-editor';
import { useEffect, useRef, useState } from 'react';
import { Empty } from '../../components/layout.tsx';
import { markBreakpoints } from '../../debugger/editor-breakpoints.ts';
import { markSteps } from '../../debugger/editor-marks.ts';
import type { Position } from '../../debugger/store.ts';
import { languageIdOf } from '../../languages.ts';
import { EDITOR_OPTIONS, monaco } from '../../monaco/monaco.ts';
import { sourcesOf } from '../../state/sources.ts';
import { useStore } from '../../state/store.ts';

function Listing({ file, text, line }: { file: string; text: string; line?: number }) {
  const host = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<Editor.IStandaloneCodeEditor>();
  useEffect(() => {
    if (!host.current) return;
    const made = monaco.editor.create(host.current, {
      ...EDITOR_OPTIONS,
      value: text,
      language: languageIdOf(file),
      ariaLabel: 'Listing',
      readOnly: true,
      glyphMargin: true,
      fontSize: 12,
      hover: { enabled: 'off' },
      occurrencesHighlight: 'off',
    });
    const context = { monaco, editor: made, fileOf: () => file };
    const endings = [markSteps(context), markBreakpoints(context)];
    setEditor(made);
    return () => {
      for (const end of endings) end();
      made.dispose();
    };
  }, [file, text]);
  useEffect(() => {
    if (line !== undefined) editor?.revealLineInCenterIfOutsideViewport(line, monaco.editor.ScrollType.Immediate);
  }, [editor, line]);
  return <div ref={host} className="editor-host" />;
}

/** The DXIL or LLVM instructions, to stand beside the source that they were compiled from. */
export default function ListingPane({ position: { timeline, step } }: { position: Position }) {
  const here = timeline.siteAt(step).listing?.range;
  const file = (here ?? timeline.map.sites.find(({ listing }) => listing)?.listing?.range)?.file;
  const text = useStore((state) => sourcesOf(state).find(({ name }) => name === file)?.text);
  if (file === undefined || text === undefined)
    return <Empty>Only a shader that came as DXIL or LLVM IR has a listing.</Empty>;
  return <Listing file={file} text={text} line={here?.line} />;
}
