import type { Position } from '../../debugger/store.ts';
import { Value } from '../../debugger/Value.tsx';

export function VariablesPane({ position: { stack, state } }: { position: Position }) {
  return (
    <div className="pane-body">
      {[...stack[0].variables, ...state.globals].map(({ number, variable, cell }) => (
        <div key={number} className="row dense" data-variable={variable.name}>
          <span className="code">{variable.name}</span>
          <Value cell={cell} />
        </div>
      ))}
    </div>
  );
}
