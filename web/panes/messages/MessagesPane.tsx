import { CircleCheck, ShieldAlert } from 'lucide-react';
import { stepOfFinding } from '../../../core/debug/findings.ts';
import { nameOfInvocation } from '../../../core/debug/invocations.ts';
import { Navigator } from '../../../core/debug/navigation.ts';
import { timelinesOf } from '../../../core/debug/timeline.ts';
import type { Message } from '../../../core/frame/messages.ts';
import { Checkbox } from '../../components/inputs.tsx';
import { Empty, Toolbar } from '../../components/layout.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { useCalmFrame } from '../../components/useCalmFrame.ts';
import { inquire } from '../../debugger/inquire.ts';
import { debug } from '../../debugger/tracing.ts';
import { pause } from '../../runtime/playback.ts';
import type { Frame } from '../../runtime/runner.ts';
import { attempt } from '../../state/notices.ts';
import { getState, setState, useStore } from '../../state/store.ts';
import { revealSource } from '../../state/view.ts';
import { showPane } from '../../state/workbench.ts';
import '../../debugger/debugger.css';
import './messages.css';

/** Records the invocation with the checks on, to learn at which of the line's visits one fails. */
async function offendingStep(frame: Frame, { select, file, line, code }: Required<Omit<Message, 'details'>>) {
  // The guard trips only after more steps than a trace can hold.
  const recording =
    code === 'LOOP_LIMIT'
      ? undefined
      : await inquire('Finding the step', frame, { kind: 'trace', select, hazards: frame.validate });
  const steps = recording ? timelinesOf(recording).map((timeline) => stepOfFinding(timeline, { file, line })) : [];
  const invocation = steps.findIndex((step) => step !== undefined);
  return invocation < 0 ? undefined : { invocation, step: steps[invocation] };
}

async function open(clicked: Message): Promise<void> {
  const { file, line, code } = clicked;
  const place = file !== undefined && line !== undefined ? { file, line } : undefined;
  if (place) {
    showPane('source');
    revealSource(place, { focus: !clicked.select });
  }
  if (!clicked.select) return;
  pause();
  // During playback the list lags a few frames, and the offender may have moved.
  const { frame } = getState();
  const { select = clicked.select } =
    frame?.messages.find((each) => each.code === code && each.line === line && each.file === file) ?? {};
  const found = frame && place && (await offendingStep(frame, { ...clicked, ...place, select }));
  debug(select, ({ timelines }) => {
    const last = timelines.at(-1);
    return { ...(found ?? { step: last && place && new Navigator(last).toLine(-1, place) }), reason: clicked.text };
  });
  showPane('variables');
  showPane('why');
}

function MessageRow({ message }: { message: Message }) {
  const { severity, code, text, file, line, occurrences, select } = message;
  return (
    <button
      type="button"
      className="row message"
      title={select && 'Debug the step that raised this'}
      onClick={() => attempt(() => open(message))}
    >
      <SeverityIcon severity={severity} />
      <span className="spacer">
        <strong className="code">{code}</strong> {text}
        {select && <span className="muted">{` ${nameOfInvocation(select)}`}</span>}
      </span>
      {occurrences > 1 && <span className="tag">{`${occurrences.toLocaleString('en')} times`}</span>}
      {file !== undefined && <span className="muted code">{line === undefined ? file : `${file}:${line}`}</span>}
    </button>
  );
}

export function MessagesPane() {
  const frame = useCalmFrame();
  const validate = useStore((state) => state.validate);
  const messages = frame?.messages ?? [];
  return (
    <>
      <Toolbar label="Messages">
        <Checkbox label="Check for hazards" value={validate} onChange={(on) => setState({ validate: on })} />
      </Toolbar>
      {messages.length > 0 ? (
        <div className="pane-body">
          {messages.map((message) => (
            <MessageRow key={`${message.code} ${message.file} ${message.line}`} message={message} />
          ))}
        </div>
      ) : validate ? (
        <Empty icon={CircleCheck}>{frame?.validate ? 'No hazards in this frame.' : 'Checking…'}</Empty>
      ) : (
        <Empty icon={ShieldAlert}>
          The checks find NaNs, races, indices out of bounds and uninitialized reads. They slow the frame.
        </Empty>
      )}
    </>
  );
}
