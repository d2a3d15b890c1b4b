import { FileX } from 'lucide-react';
import { useState } from 'react';
import type { CompileReply } from '../../../core/api/schemas.ts';
import { CopyButton } from '../../components/CopyButton.tsx';
import { Checkbox, Select } from '../../components/inputs.tsx';
import { Empty, Toolbar } from '../../components/layout.tsx';
import { useAsync } from '../../components/useAsync.ts';
import { IR_LANGUAGE } from '../../monaco/grammars.ts';
import { post } from '../../runtime/server.ts';
import { useStore } from '../../state/store.ts';
import { LinkedText } from './LinkedText.tsx';

const FORMS = {
  ir: { label: 'Generated IR', language: IR_LANGUAGE, origins: 'irOrigins' },
  wgsl: { label: 'Generated WGSL', language: 'wgsl', origins: 'wgslOrigins' },
} as const;

const titleOf = ({ entry, stage, file }: CompileReply['shaders'][number]): string => `${entry} (${stage}, ${file})`;

function GeneratedPane({ form }: { form: keyof typeof FORMS }) {
  const { label, language, origins } = FORMS[form];
  const project = useStore((state) => state.prepared?.project);
  const broken = useStore((state) => state.diagnostics.some(({ severity }) => severity === 'error'));
  const [instrument, setInstrument] = useState(false);
  const [chosen, choose] = useState<string>();
  const { value: reply, fault } = useAsync(
    async (signal) => project && post<CompileReply>('compile', { project, instrument }, signal),
    [project, instrument],
  );
  const shaders = reply?.shaders ?? [];
  const shader = shaders.find((each) => titleOf(each) === chosen) ?? shaders.at(-1);
  const waiting = project !== undefined && reply === undefined;
  return (
    <>
      <Toolbar label={label}>
        {shader && (
          <Select label="Entry point" options={shaders.map(titleOf)} value={titleOf(shader)} onChange={choose} />
        )}
        {shader && broken && <span className="badge">before the errors</span>}
        <span className="spacer" />
        <Checkbox label="With tracing" value={instrument} onChange={setInstrument} />
        {shader && <CopyButton label={`Copy: ${label}`} text={shader[form]} />}
      </Toolbar>
      {shader ? (
        <LinkedText label={label} language={language} text={shader[form]} origins={shader[origins]} />
      ) : (
        <Empty icon={FileX}>{fault ?? (waiting ? 'Compiling…' : 'There is no shader that compiles yet.')}</Empty>
      )}
    </>
  );
}

export const IrPane = () => <GeneratedPane form="ir" />;
export const WgslPane = () => <GeneratedPane form="wgsl" />;
