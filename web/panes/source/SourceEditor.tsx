import { Adopted } from '../../components/layout.tsx';
import { editorElement } from './editor.ts';

export default function SourceEditor() {
  return <Adopted element={editorElement} />;
}
