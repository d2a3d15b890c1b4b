import { MemoryView } from '../../memory/MemoryView.tsx';
import { useStore } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';

export function BuffersPane() {
  const name = useStore(({ view }) => view.table);
  return <MemoryView choice={[name, (table) => updateView({ table })]} />;
}
