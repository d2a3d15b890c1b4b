import { recall, remember } from './preferences.ts';
import { getState, setState, type Theme } from './store.ts';

function applyTheme(theme: Theme): void {
  // Before the store, whose subscribers read the tokens back from the page.
  document.documentElement.dataset.theme = theme;
  setState({ theme });
}

/** The system's theme, until the user chooses one. */
export function startTheme(): void {
  const prefersLight = matchMedia('(prefers-color-scheme: light)');
  const update = (): void => applyTheme(recall<Theme>('theme') ?? (prefersLight.matches ? 'light' : 'dark'));
  prefersLight.addEventListener('change', update);
  update();
}

export function toggleTheme(): void {
  const theme = getState().theme === 'dark' ? 'light' : 'dark';
  remember('theme', theme);
  applyTheme(theme);
}

/** The present value of a token of `tokens.css`, for whatever CSS cannot style. */
export function themeToken(name: `--${string}`): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}
