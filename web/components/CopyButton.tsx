import { Check, Copy } from 'lucide-react';
import { useState } from 'react';
import { attempt } from '../state/notices.ts';
import { IconButton } from './Button.tsx';

const CONFIRMATION_MS = 1500;

export function CopyButton({ label, text }: { label: string; text: string }) {
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    if (!navigator.clipboard)
      throw new Error('Browsers let only HTTPS pages copy. Select the text and copy it instead.');
    await navigator.clipboard.writeText(text);
    setCopied(true);
    setTimeout(() => setCopied(false), CONFIRMATION_MS);
  };
  return <IconButton icon={copied ? Check : Copy} label={copied ? 'Copied' : label} onClick={() => attempt(copy)} />;
}
