import { Equal } from 'lucide-react';
import { lazy, useMemo, useState } from 'react';
import type { Project } from '../../core/project/schema.ts';
import { Boundary } from '../components/Boundary.tsx';
import { Button } from '../components/Button.tsx';
import { Empty, Toolbar } from '../components/layout.tsx';
import { changesBetween } from './changes.ts';

const TextDiff = lazy(() => import('../monaco/TextDiff.tsx'));

export function ProjectDiff({ before, after }: { before: Project | undefined; after: Project }) {
  const changes = useMemo(() => changesBetween(before, after), [before, after]);
  const [chosen, choose] = useState<string>();
  const shown = changes.find(({ name }) => name === chosen) ?? changes[0];
  if (!shown) return <Empty icon={Equal}>The files and settings are the same; at most the view differs.</Empty>;
  return (
    <div className="project-diff">
      <Toolbar label="Changed files">
        {changes.map(({ name, kind }) => (
          <Button key={name} variant="quiet" aria-pressed={name === shown.name} onClick={() => choose(name)}>
            {name} <span className="badge">{kind}</span>
          </Button>
        ))}
      </Toolbar>
      <Boundary>
        <TextDiff name={shown.name} before={shown.before} after={shown.after} />
      </Boundary>
    </div>
  );
}
