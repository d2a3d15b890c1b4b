import { openSource } from '../../state/sources.ts';
import { useStore } from '../../state/store.ts';
import './source.css';

const MOST_CHARACTERS = 10_000;

/** The start of the open file as plain text, until the editor has loaded. */
export function SourcePreview() {
  const text = useStore((state) => openSource(state)?.text);
  return <pre className="source-preview">{text?.slice(0, MOST_CHARACTERS)}</pre>;
}
