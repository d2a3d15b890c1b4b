import { FileCode } from 'lucide-react';
import { useState } from 'react';
import './sessions.css';

interface EntryProps {
  readonly title: string;
  readonly detail?: string;
  readonly time?: number;
  readonly picture?: string;
  readonly current?: boolean;
  onOpen(): void;
}

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** A session, draft or revision in a list. */
export function Entry({ title, detail, time, picture, current, onOpen }: EntryProps) {
  const [missing, setMissing] = useState(false);
  return (
    <button type="button" className="row entry" aria-current={current} onClick={onOpen}>
      <span className="entry-picture">
        {picture && !missing ? (
          <img src={picture} alt="" loading="lazy" onError={() => setMissing(true)} />
        ) : (
          <FileCode aria-hidden />
        )}
      </span>
      <span className="entry-text">
        <strong className="truncate">{title}</strong>
        <span className="muted truncate">{[detail, time && WHEN.format(time)].filter(Boolean).join(' · ')}</span>
      </span>
    </button>
  );
}
