// Light or dark: the system's choice, until the user makes another.

const key = 'panelfleet-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const system = (): string => (systemIsDark.matches ? 'dark' : 'light');

/** Dispatched on `window`, for what is painted on a canvas. */
export const themeChanged = 'panelfleet:theme';

function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(key) ?? system();
  dispatchEvent(new Event(themeChanged));
}

export function startTheme(): void {
  systemIsDark.addEventListener('change', applyTheme);
  applyTheme();
}

export function toggleTheme(): void {
  const wanted = document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark';
  if (wanted === system()) localStorage.removeItem(key);
  else localStorage.setItem(key, wanted);
  applyTheme();
}

export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
