import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode, Suspense } from 'react';
import { messageOf } from '../state/notices.ts';
import { Button } from './Button.tsx';
import { Empty } from './layout.tsx';

/** Keeps a part that is still loading, or that has failed, from taking the page with it. */
export class Boundary extends Component<{ children: ReactNode; loading?: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: messageOf(error) };
  }

  override render(): ReactNode {
    const { children, loading = <Empty>Loading…</Empty> } = this.props;
    if (this.state.fault === undefined) return <Suspense fallback={loading}>{children}</Suspense>;
    return (
      <Empty icon={TriangleAlert} action={<Button onClick={() => location.reload()}>Reload the page</Button>}>
        This could not be shown: {this.state.fault}. Your work is kept in this browser.
      </Empty>
    );
  }
}
