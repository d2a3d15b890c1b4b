import { X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import { Button, IconButton } from '../components/Button.tsx';
import { SeverityIcon } from '../components/SeverityIcon.tsx';
import { attempt, dismiss } from '../state/notices.ts';
import { type Notice, useStore } from '../state/store.ts';

function Toast({ notice }: { notice: Notice }) {
  const { tone, text, action } = notice;
  const act = (): void => {
    dismiss(notice);
    void attempt(() => action?.run());
  };
  return (
    <div className="notice inline" role={tone === 'error' ? 'alert' : 'status'}>
      <SeverityIcon severity={tone} />
      <span className="spacer">{text}</span>
      {action && <Button onClick={act}>{action.label}</Button>}
      <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
    </div>
  );
}

export function Notices() {
  const notices = useStore((state) => state.notices);
  const list = useRef<HTMLElement>(null);
  useEffect(() => {
    // Shown afresh each time, which puts it above a dialog that has opened since.
    list.current?.togglePopover(false);
    list.current?.togglePopover(notices.length > 0);
  }, [notices]);
  return (
    <aside ref={list} className="notices" popover="manual" aria-label="Notices">
      {notices.map((notice) => (
        <Toast key={notice.text} notice={notice} />
      ))}
    </aside>
  );
}
