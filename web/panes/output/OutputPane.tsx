import { ImageOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { Button } from '../../components/Button.tsx';
import { Empty } from '../../components/layout.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { runCommand } from '../../extensions/commands.ts';
import { EXTENSIONS } from '../../extensions/registry.ts';
import { MemoryView } from '../../memory/MemoryView.tsx';
import { shownTexture } from '../../runtime/runner.ts';
import { type State, type Tone, useStore } from '../../state/store.ts';
import { revealSource } from '../../state/view.ts';
import { showPane } from '../../state/workbench.ts';
import { RESTART, USE_CPU } from './commands.ts';
import { InvocationPicker } from './InvocationPicker.tsx';
import { Transport } from './Transport.tsx';
import { Viewport } from './Viewport.tsx';

function Banner({ tone, text, children }: { tone: Tone; text: string; children?: ReactNode }) {
  return (
    <div className="banner inline" role={tone === 'error' ? 'alert' : 'status'}>
      <SeverityIcon severity={tone} />
      <span className="spacer">{text}</span>
      <div className="inline">{children}</div>
    </div>
  );
}

const isBroken = ({ diagnostics }: State): boolean => diagnostics.some(({ severity }) => severity === 'error');

function Fault() {
  const fault = useStore((state) => state.fault);
  const onGpu = useStore(({ engine }) => engine?.name === 'webgpu');
  if (fault === undefined) return null;
  return (
    <Banner tone="error" text={fault}>
      <Button onClick={() => runCommand(RESTART)}>Run again</Button>
      {onGpu && <Button onClick={() => runCommand(USE_CPU)}>Use the CPU engine</Button>}
    </Banner>
  );
}

/** The first error that the frame reported, such as a loop that had to be stopped: it explains a wrong picture. */
function FrameError() {
  const { text, file, line } = useStore(
    useShallow(({ frame }) => {
      const { text, file, line } = frame?.messages.find(({ severity }) => severity === 'error') ?? {};
      return { text, file, line };
    }),
  );
  if (text === undefined) return null;
  return (
    <Banner tone="error" text={text}>
      {file && line && (
        <Button onClick={() => revealSource({ file, line }, { focus: true })}>{`${file}:${line}`}</Button>
      )}
    </Banner>
  );
}

function Fallback() {
  const reason = useStore(({ engine }) => engine?.name === 'cpu' && engine.detail);
  return reason && <Banner tone="info" text={`${reason} Shaders run on the server’s CPU engine instead.`} />;
}

function contentOf(state: State) {
  const { frame, view, prepared, fault } = state;
  if (shownTexture(frame, view.texture) !== undefined) return 'picture';
  if (prepared?.project.pipelines.length === 0 && !isBroken(state)) return 'noEntry';
  if (frame) return 'buffers';
  return isBroken(state) ? 'broken' : fault === undefined ? 'waiting' : 'stopped';
}

function Overlays() {
  return EXTENSIONS.map(({ outputOverlay: Overlay }, index) => Overlay && <Overlay key={index} />);
}

const CONTENTS = {
  picture: (
    <Viewport>
      <Overlays />
    </Viewport>
  ),
  buffers: <MemoryView />,
  waiting: <Empty>Compiling…</Empty>,
  stopped: <Empty icon={ImageOff}>No frame has finished.</Empty>,
  noEntry: (
    <Empty icon={ImageOff}>
      There is no entry point to run. Mark a function with <code>[numthreads(…)]</code> or{' '}
      <code>[shader("pixel")]</code> in HLSL, or with <code>@compute</code> or <code>@fragment</code> in WGSL.
    </Empty>
  ),
  broken: (
    <Empty
      icon={ImageOff}
      action={<Button onClick={() => showPane('problems', { focus: true })}>Show the errors</Button>}
    >
      Nothing can run until the errors are fixed.
    </Empty>
  ),
} satisfies Record<ReturnType<typeof contentOf>, ReactNode>;

export function OutputPane() {
  const content = useStore(contentOf);
  const stale = useStore((state) => isBroken(state) && state.frame !== undefined);
  return (
    <>
      <Transport />
      <Fallback />
      <Fault />
      <FrameError />
      <div className="output-content">
        {CONTENTS[content]}
        {/* Over the picture, which would otherwise jump with every half-typed line. */}
        {stale && (
          <p className="stale-note inline" role="status">
            <SeverityIcon severity="warning" /> The source has errors. This is the last version that ran.
          </p>
        )}
      </div>
      <InvocationPicker />
    </>
  );
}
