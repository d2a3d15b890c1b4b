import { download, fileStem } from '../files.ts';
import { runTask } from '../state/tasks.ts';
import { csvLines, type Grid } from './grid.ts';

const LINES_BETWEEN_PAUSES = 5000;

export function saveCsv(name: string, grid: Grid): Promise<void> {
  return runTask('Writing CSV', async ({ signal, report }) => {
    const lines: string[] = [];
    for (const line of csvLines(grid)) {
      if (lines.push(line) % LINES_BETWEEN_PAUSES !== 0) continue;
      report(lines.length / grid.rows);
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
    }
    download(`${fileStem(name)}.csv`, lines.join(''));
  });
}
