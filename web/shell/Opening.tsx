import { Viewport } from '../panes/output/Viewport.tsx';
import { SourcePreview } from '../panes/source/SourcePreview.tsx';
import { Brand } from './Brand.tsx';

/** The source and the live picture, where the default layout will put them, while the rest of the IDE downloads. */
export function Opening() {
  return (
    <div className="shell">
      <header className="top-bar">
        <Brand />
      </header>
      <main>
        <div className="opening">
          <div className="pane opening-source">
            <SourcePreview />
          </div>
          <div className="pane opening-output">
            <Viewport />
          </div>
        </div>
      </main>
      <footer className="status-bar">Loading…</footer>
    </div>
  );
}
