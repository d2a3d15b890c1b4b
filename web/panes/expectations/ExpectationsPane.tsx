import { ListChecks, Plus, Trash2 } from 'lucide-react';
import { toBase64 } from '../../../core/project/bytes.ts';
import { judge } from '../../../core/project/expectations.ts';
import type { Expectation } from '../../../core/project/schema.ts';
import { Button, IconButton } from '../../components/Button.tsx';
import { Empty, Toolbar } from '../../components/layout.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { useAsync } from '../../components/useAsync.ts';
import { isFloat } from '../../memory/fields.ts';
import { pauseAtStart } from '../../runtime/playback.ts';
import { isWritten, tableFor } from '../../runtime/reflection.ts';
import type { Frame } from '../../runtime/runner.ts';
import { attempt } from '../../state/notices.ts';
import { editProject } from '../../state/project.ts';
import { useStore } from '../../state/store.ts';

/** Devices round differently, above all in functions such as `sin`. */
const RECORDED_ULPS = 16;

function writtenBuffers({ prepared }: Frame) {
  return prepared.project.resources.flatMap((each) =>
    each.kind === 'buffer' && isWritten(prepared, each.name) ? [each] : [],
  );
}

async function expectResults(frame: Frame): Promise<void> {
  const recorded: Expectation[] = [];
  for (const buffer of writtenBuffers(frame)) {
    const { name } = buffer;
    const bytes = await frame.read(name);
    const [{ type: first }, ...others] = tableFor(frame.prepared, buffer, bytes.length).columns;
    const type = first !== 'bool' && others.every((column) => column.type === first) ? first : 'u32';
    recorded.push({
      name,
      resource: name,
      type,
      base64: toBase64(bytes),
      ulps: isFloat(type) ? RECORDED_ULPS : undefined,
    });
  }
  editProject(({ expectations }) => ({
    expectations: [...expectations.filter((old) => recorded.every(({ name }) => name !== old.name)), ...recorded],
  }));
}

export function ExpectationsPane() {
  const expectations = useStore(({ project }) => project.expectations);
  const frame = useStore(({ frame, playing }) => (!playing && frame?.inputs.index === 0 ? frame : undefined));
  const later = useStore(({ frame, playing }) => playing || (frame?.inputs.index ?? 0) > 0);
  const { value: verdicts } = useAsync(async () => {
    const judged = async (each: Expectation) => judge(each, await frame?.read(each.resource).catch(() => undefined));
    return frame && Promise.all(expectations.map(judged));
  }, [frame, expectations]);

  if (later) {
    return (
      <Empty icon={ListChecks} action={<Button onClick={pauseAtStart}>Pause on the first frame</Button>}>
        Expectations say what buffers hold after the first frame.
      </Empty>
    );
  }
  const record = frame && writtenBuffers(frame).length > 0 && (
    <Button icon={Plus} onClick={() => attempt(() => expectResults(frame))}>
      Expect the present results
    </Button>
  );
  if (expectations.length === 0) {
    return (
      <Empty icon={ListChecks} action={record}>
        An expectation says what a written buffer should hold. <code>shaderscope test</code> checks the same ones in CI.
      </Empty>
    );
  }
  const passed = verdicts?.filter((verdict) => verdict.passed).length;
  return (
    <>
      <Toolbar label="Expectations">
        <strong role="status" className="spacer">
          {verdicts ? `${passed} of ${verdicts.length} passed` : 'No frame has run'}
        </strong>
        {record}
      </Toolbar>
      <div className="pane-body">
        {expectations.map((expectation, index) => {
          const verdict = verdicts?.[index];
          const remove = (): void => editProject(() => ({ expectations: expectations.toSpliced(index, 1) }));
          return (
            <div key={index} className="row">
              {verdict && (
                <SeverityIcon
                  severity={verdict.passed ? 'success' : 'error'}
                  label={verdict.passed ? 'passed' : 'failed'}
                />
              )}
              <span>{expectation.name}</span>
              <span className="spacer muted code">{verdict?.fault}</span>
              <IconButton icon={Trash2} label={`Remove ${expectation.name}`} onClick={remove} />
            </div>
          );
        })}
      </div>
    </>
  );
}
