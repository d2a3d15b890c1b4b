import { useEffect, useRef } from 'react';
import { languageIdOf } from '../languages.ts';
import { EDITOR_OPTIONS, monaco } from './monaco.ts';

export default function TextDiff({ name, before, after }: { name: string; before: string; after: string }) {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!host.current) return;
    const [original, modified] = [before, after].map((text) => monaco.editor.createModel(text, languageIdOf(name)));
    const editor = monaco.editor.createDiffEditor(host.current, {
      ...EDITOR_OPTIONS,
      readOnly: true,
      renderOverviewRuler: false,
      renderGutterMenu: false,
      renderSideBySideInlineBreakpoint: 640,
      hideUnchangedRegions: { enabled: true },
    });
    const diff = editor.createViewModel({ original, modified });
    editor.setModel(diff);
    editor.getOriginalEditor().updateOptions({ ariaLabel: `${name}, before` });
    editor.getModifiedEditor().updateOptions({ ariaLabel: `${name}, after` });
    return () => {
      for (const part of [editor, diff, original, modified]) part.dispose();
    };
  }, [name, before, after]);
  return <div ref={host} className="editor-host" />;
}
