import { useState } from 'react';
import { Tabs } from '../components/Tabs.tsx';
import { PANES, paneNamed } from '../extensions/registry.ts';
import { useStore } from '../state/store.ts';
import { PaneFrame, PaneTitle } from './PaneFrame.tsx';

const OUTPUT = paneNamed('output');
const OTHERS = ['source', 'inspect', 'bottom', 'output'].flatMap((place) =>
  PANES.filter((pane) => pane.place === place && pane !== OUTPUT),
);

/** For phones and embeds: the output, and beside or below it one other pane at a time. */
export function Compact() {
  // Only one pane fits, so one that is merely offered must not push the source away.
  const request = useStore(({ paneToShow }) => paneToShow);
  const [choice, choose] = useState({ id: 'source', after: request });
  const id = request?.focus && request !== choice.after ? request.id : choice.id;
  const shown = OTHERS.find((pane) => pane.id === id) ?? OTHERS[0];
  return (
    <div className="compact-layout">
      {OUTPUT && <PaneFrame pane={OUTPUT} />}
      <div className="compact-rest">
        <Tabs
          label="Panes"
          tabs={OTHERS.map((pane) => ({ id: pane.id, face: <PaneTitle pane={pane} /> }))}
          value={shown.id}
          onChange={(next) => choose({ id: next, after: request })}
        />
        <PaneFrame pane={shown} />
      </div>
    </div>
  );
}
