import { Camera, ChevronRight, Images, ListTree } from 'lucide-react';
import { type KeyboardEvent, useId, useMemo, useState } from 'react';
import type { Command } from '../../../core/frame/commands.ts';
import { type TreeRow, treeOf } from '../../../core/frame/event-tree.ts';
import { frameScriptOf } from '../../../core/project/files.ts';
import { Button } from '../../components/Button.tsx';
import { Checkbox } from '../../components/inputs.tsx';
import { Empty, Toolbar } from '../../components/layout.tsx';
import { useAsync } from '../../components/useAsync.ts';
import { useCalmFrame } from '../../components/useCalmFrame.ts';
import { VirtualList } from '../../components/VirtualList.tsx';
import { describeKeys, runCommand } from '../../extensions/commands.ts';
import { outlineOfFrame, timesOfFrame } from '../../runtime/inspection.ts';
import { pause } from '../../runtime/playback.ts';
import { getState, useStore } from '../../state/store.ts';
import { revealSource, updateView } from '../../state/view.ts';
import { showPane } from '../../state/workbench.ts';
import { useTaken } from './captures.ts';
import { CAPTURE, SHOW_CAPTURES } from './commands.tsx';

const INDENT = 14;
const PAGE = 10;
/** Bookkeeping, which the tree leaves out unless it is asked for every call. */
const isMinor = ({ kind, call }: Command): boolean =>
  (kind === 'note' && call !== 'setMarker') || kind === 'declare' || kind === 'write';
const wasSkipped = (command: Command): boolean => command.kind === 'note' && command.text.startsWith('skipped');

function shownRows(
  rows: readonly TreeRow[],
  commands: readonly Command[],
  folded: ReadonlySet<number>,
  all: boolean,
): TreeRow[] {
  let hiddenUntil = 0;
  return rows.filter(({ position, end }) => {
    if (position < hiddenUntil) return false;
    if (folded.has(position)) hiddenUntil = end ?? 0;
    return all || !isMinor(commands[position]) || wasSkipped(commands[position]);
  });
}

function choose({ position }: TreeRow, command: Command): void {
  const { project, view } = getState();
  const script = frameScriptOf(project);
  pause();
  updateView({ command: position });
  // Someone who is reading a shader stays in it.
  if (script && command.line && (view.file ?? project.files[0].name) === script.name)
    revealSource({ file: script.name, line: command.line });
  showPane('event');
  showPane('inspector');
}

function Tools({ all, onAll }: { all: boolean; onAll(all: boolean): void }) {
  const count = useTaken(({ taken }) => taken.length);
  const ready = useStore(({ frame }) => frame !== undefined);
  return (
    <Toolbar label="Events">
      <Button
        icon={Camera}
        disabled={!ready}
        title={`${CAPTURE.title} (${describeKeys(CAPTURE.keys?.[0] ?? '')})`}
        onClick={() => runCommand(CAPTURE)}
      >
        Capture
      </Button>
      <Button variant="quiet" icon={Images} onClick={() => runCommand(SHOW_CAPTURES)}>
        Captures{count > 0 && <span className="badge">{count}</span>}
      </Button>
      <span className="spacer" />
      <Checkbox label="Barriers, fences and uploads" value={all} onChange={onAll} />
    </Toolbar>
  );
}

/** The frame's commands. The arrow keys move through them, and fold and unfold groups. */
export function EventsPane() {
  const id = useId();
  const frame = useCalmFrame();
  const playing = useStore((state) => state.playing);
  const chosen = useStore(({ view }) => view.command);
  const [all, setAll] = useState(false);
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const { value: outline, fault } = useAsync(async () => frame && outlineOfFrame(frame), [frame]);
  // Timing runs the frame again, one command at a time, which playback has no room for.
  const { value: times } = useAsync(
    async () => (frame && !playing ? timesOfFrame(frame) : undefined),
    [frame, playing],
  );
  const commands = outline?.commands;
  const rows = useMemo(
    () => (commands ? shownRows(treeOf(commands), commands, folded, all) : []),
    [commands, folded, all],
  );

  const timeOf = ({ position, end = position + 1 }: Pick<TreeRow, 'position' | 'end'>): number | undefined => {
    const measured = times?.slice(position, end).filter((time) => time !== null);
    return measured?.length ? measured.reduce((sum, time) => sum + time) : undefined;
  };
  const total = timeOf({ position: 0, end: times?.length }) || 1;
  const fold = ({ position }: TreeRow, isFolded: boolean): void =>
    setFolded(new Set([...folded].filter((each) => each !== position).concat(isFolded ? [position] : [])));
  const at = rows.findIndex(({ position }) => position === chosen);
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + PAGE,
      PageUp: at - PAGE,
      Home: 0,
      End: rows.length,
    }[event.key];
    const folds = { ArrowLeft: true, ArrowRight: false }[event.key];
    const row = rows[Math.min(Math.max(next ?? at, 0), rows.length - 1)];
    if (!row || !commands || (next ?? folds) === undefined) return;
    event.preventDefault();
    if (folds === undefined) choose(row, commands[row.position]);
    else if (row.end) fold(row, folds);
  };

  return (
    <>
      <Tools all={all} onAll={setAll} />
      {!commands || rows.length === 0 ? (
        <Empty icon={ListTree}>
          {fault ??
            (commands ? 'This frame submitted no commands.' : "A frame's commands appear here once it has run.")}
        </Empty>
      ) : (
        <VirtualList
          label="Commands of the frame"
          count={rows.length}
          reveal={at}
          role="tree"
          aria-activedescendant={at < 0 ? undefined : `${id}-${chosen}`}
          onKeyDown={onKeyDown}
        >
          {(index) => {
            const row = rows[index];
            const { position, depth, name, detail, event, end } = row;
            const command = commands[position];
            const time = timeOf(row);
            return (
              // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the tree holds the focus and takes the keys
              <div
                id={`${id}-${position}`}
                className={`row event-row ${wasSkipped(command) ? 'severity-warning' : isMinor(command) ? 'muted' : ''}`}
                role="treeitem"
                aria-level={depth + 1}
                aria-selected={position === chosen}
                aria-expanded={end === undefined ? undefined : !folded.has(position)}
                onClick={({ target }) =>
                  (target as Element).closest('.event-fold') ? fold(row, !folded.has(position)) : choose(row, command)
                }
              >
                <span className="event-number code muted">{event}</span>
                <span className="event-name" style={{ paddingLeft: depth * INDENT }}>
                  {end === undefined ? (
                    <span className="event-leaf" />
                  ) : (
                    <ChevronRight aria-hidden className="event-fold muted" />
                  )}
                  {end === undefined || detail ? name : <strong>{name}</strong>}
                </span>
                <span className="muted truncate event-detail" title={detail}>
                  {detail}
                </span>
                {time !== undefined && (
                  <span className="event-time code" style={{ backgroundSize: `${(100 * time) / total}% 2px` }}>
                    {time.toFixed(time < 10 ? 2 : time < 100 ? 1 : 0)} ms
                  </span>
                )}
              </div>
            );
          }}
        </VirtualList>
      )}
    </>
  );
}
