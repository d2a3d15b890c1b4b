import { selectedStageOf } from '../../../core/passes/trace/selection.ts';
import { InvocationForm } from '../../components/InvocationForm.tsx';
import { useStore } from '../../state/store.ts';

export function InvocationPicker() {
  const pipelines = useStore(({ prepared }) => prepared?.project.pipelines);
  const present = pipelines?.flatMap(({ shaders }) => shaders.map(({ stage }) => selectedStageOf(stage))) ?? [];
  return <InvocationForm label="Invocation to debug" present={present} />;
}
