import { Pencil, X } from 'lucide-react';
import { IconButton } from '../../components/Button.tsx';
import { Checkbox } from '../../components/inputs.tsx';
import { Toolbar } from '../../components/layout.tsx';
import { editBreakpoint, setBreakpoint, toggleBreakOnChange, toggleBreakpoint } from '../../debugger/breakpoints.tsx';
import { SourceLine } from '../../debugger/SourceLine.tsx';
import { useStore } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';

export function BreakpointsPane() {
  const breakpoints = useStore(({ view }) => view.breakpoints);
  const changes = useStore(({ view }) => view.breakOnChange) ?? [];
  const onNonFinite = useStore(({ view }) => view.breakOnNonFinite);
  return (
    <>
      <Toolbar label="Breakpoints">
        <Checkbox
          label="Stop at the first NaN or infinity"
          value={onNonFinite ?? false}
          onChange={(breakOnNonFinite) => updateView({ breakOnNonFinite })}
        />
      </Toolbar>
      <div className="pane-body">
        {breakpoints.map((each) => {
          const name = `${each.file}:${each.line}`;
          return (
            <div key={name} className="row dense">
              <Checkbox
                label={name}
                value={!each.disabled}
                onChange={(on) => setBreakpoint({ ...each, disabled: !on })}
              />
              <span className="code truncate">
                {[each.condition && `if ${each.condition}`, each.hitCount && `hit ${each.hitCount}`]
                  .filter(Boolean)
                  .join(', ')}
              </span>
              <SourceLine place={each} />
              <IconButton icon={Pencil} label={`Edit the breakpoint at ${name}`} onClick={() => editBreakpoint(each)} />
              <IconButton icon={X} label={`Remove the breakpoint at ${name}`} onClick={() => toggleBreakpoint(each)} />
            </div>
          );
        })}
        {changes.map((path) => (
          <div key={path} className="row dense">
            <span className="spacer truncate">
              When <span className="code">{path}</span> changes
            </span>
            <IconButton icon={X} label={`Remove the breakpoint on ${path}`} onClick={() => toggleBreakOnChange(path)} />
          </div>
        ))}
        {breakpoints.length + changes.length === 0 && (
          <p className="pane-note">
            Click in the editor's margin to set a breakpoint, or right-click there to give it a condition or a hit
            count.
          </p>
        )}
      </div>
    </>
  );
}
