import { X } from 'lucide-react';
import { type ComponentProps, type ReactNode, useLayoutEffect, useRef } from 'react';
import { closeDialog } from '../state/workbench.ts';
import { IconButton } from './Button.tsx';

/** A bare modal, closed by Escape or a click outside. Focus starts on the element marked `data-autofocus`. */
export function Modal({ className = '', ...rest }: ComponentProps<'dialog'>) {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('[data-autofocus]')?.focus();
    // Closing, unlike removing, gives the focus back to where it was.
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={ref}
      className={`dialog ${className}`}
      onCancel={closeDialog}
      onPointerDown={(event) => event.target === ref.current && closeDialog()}
      {...rest}
    />
  );
}

/** Show one with `openDialog`. */
export function Dialog({ title, wide, children }: { title: string; wide?: boolean; children: ReactNode }) {
  return (
    <Modal aria-label={title} className={wide ? 'wide' : ''}>
      <header className="inline">
        <h2 className="spacer truncate">{title}</h2>
        <IconButton icon={X} label="Close" onClick={closeDialog} />
      </header>
      <div className="dialog-body stack">{children}</div>
    </Modal>
  );
}
