import { CircleCheck, CornerDownRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatDiagnostic } from '../../../core/ir/diagnostics.ts';
import type { SourceRange } from '../../../core/ir/source.ts';
import { Empty } from '../../components/layout.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { sourcesOf } from '../../state/sources.ts';
import { useStore } from '../../state/store.ts';
import { revealSource } from '../../state/view.ts';
import { showPane } from '../../state/workbench.ts';
import './problems.css';

function goTo(place: SourceRange): void {
  const inSettings = !sourcesOf().some(({ name }) => name === place.file);
  showPane(inSettings ? 'pipeline' : 'source', { focus: true });
  if (!inSettings) revealSource(place, { focus: true });
}

function Problem({ icon, problem }: { icon: ReactNode; problem: SourceRange & { message: string } }) {
  const { file, line, column, message } = problem;
  return (
    <button type="button" className="row problem" onClick={() => goTo(problem)}>
      {icon}
      <span className="spacer">{message}</span>
      <span className="muted code">{`${file}:${line}:${column}`}</span>
    </button>
  );
}

export function ProblemsPane() {
  const diagnostics = useStore((state) => state.diagnostics);
  if (diagnostics.length === 0) return <Empty icon={CircleCheck}>No errors or warnings.</Empty>;
  return (
    <ul className="pane-body problems">
      {diagnostics.map((diagnostic) => (
        <li key={formatDiagnostic(diagnostic)}>
          <Problem icon={<SeverityIcon severity={diagnostic.severity} />} problem={diagnostic} />
          {diagnostic.notes?.map((note) => (
            <Problem
              key={JSON.stringify(note)}
              icon={<CornerDownRight aria-hidden className="muted" />}
              problem={note}
            />
          ))}
        </li>
      ))}
    </ul>
  );
}
