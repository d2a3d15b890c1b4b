import { Cpu, X, Zap } from 'lucide-react';
import { Button, IconButton } from '../components/Button.tsx';
import { SeverityIcon } from '../components/SeverityIcon.tsx';
import { languageLabel } from '../languages.ts';
import { useStore } from '../state/store.ts';
import { showPane } from '../state/workbench.ts';

function EngineStatus() {
  const engine = useStore((state) => state.engine);
  if (!engine) return null;
  const Icon = engine.name === 'webgpu' ? Zap : Cpu;
  return (
    <span className="inline">
      <Icon aria-hidden />
      <span className="truncate">
        {engine.name === 'webgpu' ? 'WebGPU' : 'CPU engine, on the server'}
        {engine.detail && ` · ${engine.detail}`}
      </span>
    </span>
  );
}

function ProblemCounts() {
  const diagnostics = useStore((state) => state.diagnostics);
  return (
    <Button variant="quiet" title="Show Problems" onClick={() => showPane('problems', { focus: true })}>
      {(['error', 'warning'] as const).map((severity) => {
        const count = diagnostics.filter((each) => each.severity === severity).length;
        return (
          <span key={severity} className={`inline ${count === 0 ? 'none' : ''}`}>
            <SeverityIcon severity={severity} label={`${severity}s`} />
            {count}
          </span>
        );
      })}
    </Button>
  );
}

function Tasks() {
  const tasks = useStore((state) => state.tasks);
  return tasks.map(({ id, label, progress, cancel }) => (
    <span key={id} className="inline">
      <progress aria-label={label} value={progress} />
      <span className="truncate">{label}…</span>
      <IconButton icon={X} label={`Cancel: ${label}`} onClick={cancel} />
    </span>
  ));
}

function Caret() {
  const cursor = useStore((state) => state.cursor);
  if (!cursor) return null;
  const parts = [`Line ${cursor.line}, column ${cursor.column}`, languageLabel(cursor.file)];
  return <span className="wide-only">{parts.filter(Boolean).join(' · ')}</span>;
}

export function StatusBar() {
  const offline = useStore((state) => state.serverFault);
  return (
    <footer className="status-bar">
      <EngineStatus />
      <ProblemCounts />
      <span role="status" className="severity-warning truncate">
        {offline && `${offline} Trying again; your work is kept in this browser.`}
      </span>
      <Tasks />
      <span className="spacer" />
      <Caret />
    </footer>
  );
}
