import type { LinePlace } from '../../core/debug/sites.ts';
import { sourcesOf } from '../state/sources.ts';

let recent: { readonly text: string; readonly lines: readonly string[] } | undefined;

function textAt({ file, line }: LinePlace): string {
  const text = sourcesOf().find(({ name }) => name === file)?.text ?? '';
  if (recent?.text !== text) recent = { text, lines: text.split('\n') };
  return recent.lines[line - 1]?.trim().slice(0, 200) ?? '';
}

/** A line's number and text, to fill what is left of a row. */
export function SourceLine({ place }: { place: LinePlace }) {
  return (
    <span className="source-line code muted truncate" title={`${place.file}:${place.line}`}>
      {`${place.line}: ${textAt(place)}`}
    </span>
  );
}
