// What a page is, and the addresses of the pages.
import type { Session } from 'messages';
import type { Fleet, Panel } from './data/fleet';

export interface Context {
  fleet: Fleet;
  session: Session;
  /** The user is an operator or an admin. */
  mayChange: boolean;
  /** From the address. */
  parameters: URLSearchParams;
  /** Aborts when the user leaves the page. */
  signal: AbortSignal;
}

export type View = (context: Context) => HTMLElement;

/** Empty parameters are left out. */
export function address(page: string, parameters: Record<string, string> = {}): string {
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, v]) => v)));
  return `#/${page}${query && `?${query}`}`;
}

export function panelAddress({ site, id }: Panel): string {
  return address('panel', { site: site.name, id });
}
