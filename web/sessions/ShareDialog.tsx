import { CopyButton } from '../components/CopyButton.tsx';
import { Dialog } from '../components/Dialog.tsx';
import type { SessionLink } from '../state/store.ts';
import { pagePath } from './routes.ts';

function Copyable({ label, note, text, first }: { label: string; note: string; text: string; first?: boolean }) {
  return (
    <div className="stack copyable">
      <h3>{label}</h3>
      <div className="inline">
        <input
          className="input code spacer"
          aria-label={label}
          readOnly
          value={text}
          data-autofocus={first}
          onFocus={(event) => event.target.select()}
        />
        <CopyButton label={`Copy: ${label}`} text={text} />
      </div>
      <p className="muted">{note}</p>
    </div>
  );
}

export function ShareDialog({ session }: { session: SessionLink }) {
  const { origin } = location;
  const frame = `<iframe src="${origin}${pagePath(session, 'embed')}" width="960" height="480" title="Shaderscope"></iframe>`;
  return (
    <Dialog title={`Saved as revision ${session.revision}`}>
      <Copyable
        first
        label="Link to this revision"
        note="Always opens these files at this frame and step, with your breakpoints and watches."
        text={origin + pagePath(session)}
      />
      <Copyable
        label="Link to the newest revision"
        note="Follows your later saves. Anyone with a link can read and fork; only this browser can save here."
        text={`${origin}/s/${session.id}`}
      />
      <Copyable label="Embed code" note="A compact, live view for a blog or a course page." text={frame} />
    </Dialog>
  );
}
