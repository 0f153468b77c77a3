// Sends commands through the console, and collects their results.
import type { Command, Result } from 'messages';
import { call, lines } from './api';

/**
 * Sends one command a site, and reports each result until the console ends the stream. A result
 * with no `panel` stands for the rest of its site's. It never fails: what it returns holds for
 * whatever has no result because the stream broke.
 */
export async function send(
  commands: Map<string, Command>,
  onResult: (result: Result) => void,
): Promise<Result> {
  let detail = 'The connection to the console was lost, so the outcome is unknown.';
  try {
    const response = await call('commands', { body: { commands: Object.fromEntries(commands) } });
    for await (const line of lines(response)) onResult(JSON.parse(line));
  } catch (error) {
    if (!(error instanceof TypeError)) detail = (error as Error).message;
  }
  return { outcome: 'INTERRUPTED', detail };
}

/** For a command that has one result at each site. */
export async function resultsOf(sites: string[], command: Command): Promise<Result[]> {
  // Each site gets its own copy, and a request holds 256 KiB.
  const size = new Blob([JSON.stringify(command)]).size + 100;
  const perRequest = Math.max(1, Math.floor(250_000 / size));
  const results = new Map<string | undefined, Result>();
  for (let i = 0; i < sites.length; i += perRequest) {
    const some = sites.slice(i, i + perRequest);
    const fallback = await send(new Map(some.map((site) => [site, command])), (result) =>
      results.set(result.site, result),
    );
    for (const site of some) if (!results.has(site)) results.set(site, { ...fallback, site });
  }
  return sites.flatMap((site) => results.get(site) ?? []);
}

export async function resultAt(site: string, command: Command): Promise<Result> {
  return (await resultsOf([site], command))[0] ?? {};
}
