import { Download, Pause, Play, SkipBack, StepForward } from 'lucide-react';
import { useShallow } from 'zustand/react/shallow';
import { frameInputs } from '../../../core/project/built-ins.ts';
import { CommandButton } from '../../components/CommandButton.tsx';
import { Select } from '../../components/inputs.tsx';
import { Toolbar } from '../../components/layout.tsx';
import { Menu } from '../../components/Menu.tsx';
import { shownTexture } from '../../runtime/runner.ts';
import { editProject } from '../../state/project.ts';
import { useStore } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';
import { NEXT_FRAME, PAUSE, PLAY, RESTART, SAVE_COMMANDS } from './commands.ts';

const SIZES = [
  '160 × 90',
  '320 × 180',
  '640 × 360',
  '960 × 540',
  '1280 × 720',
  '1920 × 1080',
  '256 × 256',
  '512 × 512',
];

function Clock() {
  const inputs = useStore(({ frame }) => frame?.inputs);
  return (
    <span className="clock code muted truncate spacer">
      {inputs && `${inputs.time.toFixed(2)} s · frame ${inputs.index}`}
    </span>
  );
}

function SizeChoice() {
  const size = useStore(({ project }) => frameInputs(project).size.join(' × '));
  const matters = useStore(({ prepared }) =>
    prepared?.project.resources.some((resource) => resource.kind === 'texture' && resource.width === undefined),
  );
  const resize = (text: string): void => {
    const [width, height] = text.split('×').map(Number);
    editProject(() => ({ size: [width, height] }));
  };
  return (
    matters && (
      <span className="wide-only">
        <Select label="Frame size" options={SIZES} value={size} onChange={resize} />
      </span>
    )
  );
}

export function Transport() {
  const playing = useStore((state) => state.playing);
  const textures = useStore(useShallow(({ frame }) => [...(frame?.textures.keys() ?? [])]));
  const shown = useStore(({ frame, view }) => shownTexture(frame, view.texture));
  return (
    <Toolbar label="Playback">
      <CommandButton command={RESTART} icon={SkipBack} />
      <CommandButton command={playing ? PAUSE : PLAY} icon={playing ? Pause : Play} />
      <CommandButton command={NEXT_FRAME} icon={StepForward} />
      <Clock />
      {textures.length > (shown === undefined ? 0 : 1) && (
        <Select
          label="Texture to show"
          options={textures}
          value={shown ?? 'buffers'}
          onChange={(texture) => updateView({ texture })}
        />
      )}
      <SizeChoice />
      {shown !== undefined && (
        <Menu label="Save the picture" groups={[SAVE_COMMANDS]}>
          <Download aria-hidden />
        </Menu>
      )}
    </Toolbar>
  );
}
