// Says what an edit would change now, asks, and then makes it.
import type { Forecast, Query } from 'messages';
import { json } from '../data/api';
import { resultsOf } from '../data/commands';
import type { Site } from '../data/fleet';
import { errorText, namesOf, sentence, someOf } from '../data/format';
import { ask, inform } from '../ui/dialog';
import { type Child, div, h } from '../ui/dom';
import { banner, hint } from '../ui/parts';
import { drawSentence } from './wording';

interface Step {
  sites: Site[];
  edit: Query.DryRun;
  /** Tells it from the other steps. */
  heading?: string;
  notes?: Child;
  /** The user does not expect to replace anything at this site. */
  isNew?(site: string): boolean;
}

export interface Proposal {
  question: string;
  verb: 'Save' | 'Delete';
  steps: Step[];
  /** Called once the user has agreed, before anything is sent. */
  onAgreed?(): void;
}

interface ForecastStep extends Step {
  forecast: Forecast;
}

function obstacleText({ sites = [], cause = '' }: Forecast.Obstacle): string {
  return `${sites.length > 1 ? 'Sites' : 'Site'} ${someOf(sites)}: ${sentence(cause)}`;
}

/** A site that asks for `force` tells the effect only with it, so it is asked again. */
async function withForecast(step: Step): Promise<ForecastStep> {
  const dryRun = (edit: Query.DryRun): Promise<Forecast> =>
    json('dry-run', { body: { sites: namesOf(step.sites), edit } });
  const forecast = await dryRun(step.edit);
  if (!forecast.risks) return { ...step, forecast };
  const edit = { ...step.edit, force: true };
  return { ...step, edit, forecast: { ...(await dryRun(edit)), risks: forecast.risks } };
}

function effectView({ sites, edit, heading, notes, isNew, forecast }: ForecastStep): Child {
  const { lines: [headline, ...details] = [], darkens, warnings, risks, unknown } = forecast;
  const { replaces, changes = [] } = forecast;
  const draw = (text: string): Child =>
    drawSentence(text, sites, edit.put_schedule ?? edit.put_policy);
  const overwritten = replaces?.filter((site) => isNew?.(site)) ?? [];
  return div(
    'stack tight',
    heading && h('h3', {}, heading),
    headline && h('p', { class: `headline ${darkens ? 'bad' : 'note'}` }, draw(headline), '.'),
    unknown?.map((obstacle) =>
      banner('warn', 'The effect is not known, and panels may go dark.', obstacleText(obstacle)),
    ),
    risks?.map((risk) => banner('bad', 'Some panels may not wake again.', obstacleText(risk))),
    overwritten.length > 0 &&
      banner('bad', 'It replaces another.', `One with the same id is at ${someOf(overwritten)}.`),
    warnings?.map((warning) => banner('warn', 'Check the panels.', sentence(warning))),
    details.map((line) => hint(line)),
    notes,
    changes.length > 0 &&
      h(
        'details',
        {},
        h('summary', { class: 'hint' }, 'How it differs from what is stored'),
        changes.map((line) => hint(line)),
      ),
  );
}

async function apply({ sites, edit }: Step): Promise<string[]> {
  const results = await resultsOf(namesOf(sites), edit);
  return results
    .filter(({ outcome }) => outcome !== 'OK')
    .map(({ site = '', detail }) => obstacleText({ sites: [site], cause: detail }));
}

/**
 * Returns what went wrong, or `undefined` if the user cancelled. A viewer is only shown the
 * effect. If one site would refuse, none is sent anything.
 */
export async function propose(
  { question, verb, steps, onAgreed }: Proposal,
  mayChange: boolean,
): Promise<string[] | undefined> {
  let forecasts: ForecastStep[];
  try {
    forecasts = await Promise.all(steps.filter(({ sites }) => sites.length > 0).map(withForecast));
  } catch (error) {
    return [errorText(error)];
  }
  const refusals = forecasts.flatMap(({ forecast }) => forecast.refusals ?? []);
  if (refusals.length > 0) return refusals.map(obstacleText);

  const effects = forecasts.map(effectView);
  if (!mayChange) return void inform('If an operator saved this now', effects);
  const forced = forecasts.some(({ edit }) => edit.force);
  const grave = forecasts.some(({ forecast }) => forecast.darkens || forecast.unknown);
  const kind = forced || grave || verb === 'Delete' ? 'danger' : 'primary';
  if (!(await ask(question, effects, forced ? `${verb} anyway` : verb, kind))) return undefined;

  onAgreed?.();
  for (const step of forecasts) {
    const problems = await apply(step);
    if (problems.length > 0) return problems;
  }
  return [];
}
