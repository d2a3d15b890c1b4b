import { CircleCheck, CircleX, Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { Tone } from '../state/store.ts';

const ICONS = {
  error: CircleX,
  warning: TriangleAlert,
  info: Info,
  success: CircleCheck,
} satisfies Record<Tone, LucideIcon>;

export function SeverityIcon({ severity, label = severity }: { severity: Tone; label?: string }) {
  const Icon = ICONS[severity];
  return <Icon className={`severity-${severity}`} role="img" aria-label={label} />;
}
