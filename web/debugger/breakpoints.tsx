import { type FormEvent, useState } from 'react';
import { parseExpression } from '../../core/debug/expression/parse.ts';
import { type LinePlace, sameLine } from '../../core/debug/sites.ts';
import { Button } from '../components/Button.tsx';
import { Dialog } from '../components/Dialog.tsx';
import { Field } from '../components/layout.tsx';
import { messageOf } from '../state/notices.ts';
import { getState } from '../state/store.ts';
import { updateView } from '../state/view.ts';
import type { Breakpoint } from '../state/view-schema.ts';
import { closeDialog, openDialog } from '../state/workbench.ts';

const breakpointAt = (place: LinePlace): Breakpoint | undefined =>
  getState().view.breakpoints.find((each) => sameLine(each, place));

export function setBreakpoint(breakpoint: Breakpoint): void {
  const { breakpoints } = getState().view;
  const old = breakpointAt(breakpoint);
  updateView({
    breakpoints: old ? breakpoints.with(breakpoints.indexOf(old), breakpoint) : [...breakpoints, breakpoint],
  });
}

export function toggleBreakpoint({ file, line }: LinePlace): void {
  const old = breakpointAt({ file, line });
  if (old) updateView({ breakpoints: getState().view.breakpoints.filter((each) => each !== old) });
  else setBreakpoint({ file, line });
}

export function toggleBreakOnChange(path: string): void {
  const { breakOnChange = [] } = getState().view;
  updateView({
    breakOnChange: breakOnChange.includes(path)
      ? breakOnChange.filter((each) => each !== path)
      : [...breakOnChange, path],
  });
}

function BreakpointDialog({ breakpoint }: { breakpoint: Breakpoint }) {
  const [fault, setFault] = useState<string>();
  const { file, line } = breakpoint;
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const condition = String(form.get('condition')).trim() || undefined;
    try {
      if (condition) parseExpression(condition);
    } catch (error) {
      setFault(messageOf(error));
      return;
    }
    setBreakpoint({ file, line, condition, hitCount: Number(form.get('hitCount')) || undefined });
    closeDialog();
  };
  return (
    <Dialog title={`Breakpoint at ${file}:${line}`}>
      <form className="stack" onSubmit={submit}>
        <Field label="Stop if">
          <input
            className="input code spacer"
            name="condition"
            aria-label="Condition"
            placeholder="i == 3 && length(p) > 1"
            defaultValue={breakpoint.condition}
            spellCheck={false}
            autoComplete="off"
            data-autofocus
          />
        </Field>
        <Field label="Only on hit">
          <input
            className="input code number"
            type="number"
            name="hitCount"
            aria-label="Hit count"
            placeholder="any"
            min={1}
            max={2 ** 32 - 1}
            defaultValue={breakpoint.hitCount}
          />
        </Field>
        <p className="muted">The condition sees the values as they are just after the line has run.</p>
        {fault && (
          <p className="severity-error" role="alert">
            {fault}
          </p>
        )}
        <div className="dialog-actions">
          <Button type="submit" variant="primary">
            Set breakpoint
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

export function editBreakpoint({ file, line }: LinePlace): void {
  openDialog(<BreakpointDialog breakpoint={breakpointAt({ file, line }) ?? { file, line }} />);
}
