import { ChevronRight, CircleHelp, X } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { watch } from '../../../core/debug/environment.ts';
import { partCount } from '../../../core/ir/types.ts';
import { Button, IconButton } from '../../components/Button.tsx';
import { Select } from '../../components/inputs.tsx';
import { Toolbar } from '../../components/layout.tsx';
import { VirtualList } from '../../components/VirtualList.tsx';
import { Disclosure, useOpened } from '../../debugger/Disclosure.tsx';
import { type Position, useDebugger } from '../../debugger/store.ts';
import { currentEnvironment } from '../../debugger/surroundings.ts';
import { explain } from '../../debugger/tools.ts';
import { revealPosition } from '../../debugger/tracing.ts';
import { Value } from '../../debugger/Value.tsx';
import { attempt } from '../../state/notices.ts';
import { getState, useStore } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';
import { Details } from './Details.tsx';
import { rowsOf, type ValueRow } from './rows.ts';
import './variables.css';

const RADIXES = [
  { value: 'decimal', label: 'Decimal' },
  { value: 'hex', label: 'Hex' },
  { value: 'bits', label: 'Bits' },
] as const;

function CallStack({ position: { stack } }: { position: Position }) {
  const call = useDebugger((state) => state.call);
  const look = (at: number): void => {
    useDebugger.setState({ call: at });
    revealPosition();
  };
  const calls = stack.map(({ name, range, scope }, at) => (
    <li key={`${stack.length - at} ${scope}`}>
      {at < stack.length - 1 && <ChevronRight aria-hidden className="muted" />}
      <Button
        variant="quiet"
        className="code"
        aria-pressed={at === call}
        title={`${range.file}:${range.line}`}
        onClick={() => look(at)}
      >
        {name}
        <span className="muted">{`:${range.line}`}</span>
      </Button>
    </li>
  ));
  return (
    <ol className="call-stack" aria-label="Call stack">
      {calls.reverse()}
    </ol>
  );
}

function addWatch(event: FormEvent<HTMLFormElement>): void {
  event.preventDefault();
  const text = String(new FormData(event.currentTarget).get('watch')).trim();
  if (text) updateView({ watches: [...new Set([...getState().view.watches, text])] });
  event.currentTarget.reset();
}

const removeWatch = (text: string): void =>
  updateView({ watches: getState().view.watches.filter((each) => each !== text) });

export function VariablesPane({ position }: { position: Position }) {
  const { call, surroundings, constantBuffers } = useDebugger();
  const { watches: texts, radix = 'decimal' } = useStore(({ view }) => view);
  const [opened, toggle] = useOpened();
  const [chosenId, choose] = useState<string>();
  const environment = currentEnvironment();
  const watches = environment ? texts.map((text) => [text, watch(text, environment)] as const) : [];
  const rows = rowsOf({ position, call, surroundings, watches, constantBuffers }, opened);
  const chosen = rows.find((row): row is ValueRow => 'id' in row && row.id === chosenId);

  const rowAt = (index: number) => {
    const row = rows[index];
    if ('heading' in row) return <div className="row dense variable-heading">{row.heading}</div>;
    const { id, name, path, value, part, depth, changed, isWatch, typeName } = row;
    const opens = typeof value !== 'string' && partCount(value.type) > 0;
    return (
      <div
        className={`row dense variable ${changed ? 'changed' : ''}`}
        data-variable={isWatch ? name : path}
        aria-current={id === chosenId}
      >
        <Disclosure name={name} depth={depth} open={opens ? opened.has(id) : undefined} onToggle={() => toggle(id)} />
        <button
          type="button"
          className="row-face"
          aria-pressed={id === chosenId}
          onClick={() => choose(id === chosenId ? undefined : id)}
        >
          <span className="code variable-name truncate" title={name}>
            {name}
          </span>
          {typeof value === 'string' ? (
            <span className="value absent truncate" title={value}>
              {value}
            </span>
          ) : (
            <Value cell={value} />
          )}
          <span className="code muted variable-type truncate">{typeName}</span>
        </button>
        {part && (
          <IconButton
            icon={CircleHelp}
            className="on-hover"
            label={`Why this value of ${path}?`}
            onClick={() => attempt(() => explain(position, part))}
          />
        )}
        {isWatch && <IconButton icon={X} label={`Stop watching ${name}`} onClick={() => removeWatch(name)} />}
      </div>
    );
  };

  return (
    <>
      <Toolbar label="Variables">
        <CallStack position={position} />
        <form onSubmit={addWatch}>
          <input
            className="input code"
            name="watch"
            aria-label="Watch an expression"
            placeholder="Watch an expression"
            spellCheck={false}
            autoComplete="off"
          />
        </form>
        <Select
          label="Show numbers as"
          options={RADIXES}
          value={radix}
          onChange={(next) => updateView({ radix: next })}
        />
      </Toolbar>
      {rows.length > 0 ? (
        <VirtualList label="Variables and watches" count={rows.length}>
          {rowAt}
        </VirtualList>
      ) : (
        <p className="pane-note">No variable has a value yet. Press F10 to step.</p>
      )}
      {chosen?.part && <Details position={position} part={chosen.part} />}
    </>
  );
}
