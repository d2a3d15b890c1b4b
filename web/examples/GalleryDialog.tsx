import { FileCode, SearchX } from 'lucide-react';
import { useState } from 'react';
import { Dialog } from '../components/Dialog.tsx';
import { Empty } from '../components/layout.tsx';
import { languageLabel } from '../languages.ts';
import { matchesQuery } from '../search.ts';
import { attempt } from '../state/notices.ts';
import { closeDialog } from '../state/workbench.ts';
import { EXAMPLES, type Example } from './catalogue.ts';
import { openExample } from './opening.ts';
import './gallery.css';

const tagsOf = ({ files }: Example): string[] => [...new Set(files.flatMap((file) => languageLabel(file) ?? []))];

function Card({ example }: { example: Example }) {
  const { name, title, description, thumbnail } = example;
  return (
    <button type="button" className="card" onClick={() => attempt(() => openExample(name).then(closeDialog))}>
      <span className="card-picture">
        {thumbnail ? <img src={thumbnail} alt="" loading="lazy" /> : <FileCode aria-hidden />}
      </span>
      <strong>{title}</strong>
      <span className="muted spacer">{description}</span>
      <span className="inline">
        {tagsOf(example).map((tag) => (
          <span key={tag} className="badge">
            {tag}
          </span>
        ))}
      </span>
    </button>
  );
}

export default function GalleryDialog() {
  const [query, setQuery] = useState('');
  const found = EXAMPLES.filter((each) =>
    matchesQuery([each.title, each.description, ...tagsOf(each)].join(' '), query),
  );
  return (
    <Dialog title="Examples" wide>
      <input
        type="search"
        className="input gallery-search"
        aria-label="Search the examples"
        placeholder="Search by name, topic or language"
        data-autofocus
        value={query}
        onChange={(event) => setQuery(event.target.value)}
      />
      {found.length === 0 && <Empty icon={SearchX}>No example matches.</Empty>}
      <div className="gallery">
        {found.map((example) => (
          <Card key={example.name} example={example} />
        ))}
      </div>
    </Dialog>
  );
}
