import { ImageOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../components/Button.tsx';
import { Empty } from '../../components/layout.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { runCommand } from '../../extensions/commands.ts';
import { EXTENSIONS } from '../../extensions/registry.ts';
import { MemoryView } from '../../memory/MemoryView.tsx';
import { shownTexture } from '../../runtime/runner.ts';
import { type State, type Tone, useStore } from '../../state/store.ts';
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
      {children}
    </div>
  );
}

const isBroken = ({ diagnostics }: State): boolean => diagnostics.some(({ severity }) => severity === 'error');

function Standing() {
  const fault = useStore((state) => state.fault);
  const engine = useStore((state) => state.engine);
  const stale = useStore((state) => isBroken(state) && state.frame !== undefined);
  if (fault !== undefined) {
    return (
      <Banner tone="error" text={fault}>
        <Button onClick={() => runCommand(RESTART)}>Run again</Button>
        {engine?.name === 'webgpu' && <Button onClick={() => runCommand(USE_CPU)}>Use the CPU engine</Button>}
      </Banner>
    );
  }
  if (stale) return <Banner tone="warning" text="The source has errors. This is the last version that ran." />;
  const fellBack = engine?.name === 'cpu' && engine.detail !== '';
  return fellBack && <Banner tone="info" text={`${engine.detail} Shaders run on the server’s CPU engine instead.`} />;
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
  return (
    <>
      <Transport />
      <Standing />
      {CONTENTS[content]}
      <InvocationPicker />
    </>
  );
}
