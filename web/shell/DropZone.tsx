import { FileUp } from 'lucide-react';
import { useEffect, useState } from 'react';
import { Empty } from '../components/layout.tsx';
import { attempt } from '../state/notices.ts';
import { openFiles } from '../transfer/open-files.ts';

const EVENTS = ['dragenter', 'dragover', 'dragleave', 'drop'] as const;

/** Takes files dropped anywhere on the page. Drags of tabs and text pass by. */
export function DropZone() {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const aborter = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      const leftWindow = event.type === 'dragleave' && !event.relatedTarget;
      setHovering(event.type !== 'drop' && !leftWindow);
      const files = [...event.dataTransfer.files];
      if (event.type === 'drop') void attempt(() => openFiles(files));
    };
    for (const name of EVENTS) window.addEventListener(name, onDrag, { capture: true, signal: aborter.signal });
    return () => aborter.abort();
  }, []);
  if (!hovering) return null;
  return (
    <div className="drop-zone">
      <Empty icon={FileUp}>
        Drop shaders, DXIL, a pipeline or a zip to open them. Headers, scripts, meshes and images join this project.
      </Empty>
    </div>
  );
}
