// Draws the effect of an edit with the names that the page uses elsewhere.
import type { Site } from '../data/fleet';
import { label, valueText } from '../data/format';
import { type Child, h } from '../ui/dom';
import type { Rule } from './kind';

/** The id of a rule between backticks, or `setting=value`. */
const mention = /`([a-z0-9_-]+)`|\b([a-z0-9_]+)=([\w.%-]*[\w%])/;

/** An id stays as it is unless it has exactly one title. */
function titleFor(id: string, sites: Site[], draft: Rule | undefined): string {
  const stored = sites.flatMap((site) => [site.schedules.get(id), site.policies.get(id)]);
  const rules = draft?.name === id ? [draft] : stored;
  const [title = id, other] = new Set(rules.flatMap((rule) => rule?.title ?? []));
  return other ? id : title;
}

export function drawSentence(text: string, sites: Site[], draft?: Rule): Child {
  const found = mention.exec(text);
  if (!found) return text;
  const [whole, id, setting, value = ''] = found;
  const shown = /^(true|false)$/.test(value) ? value === 'true' : value;
  return [
    text.slice(0, found.index),
    h('b', {}, id ? titleFor(id, sites, draft) : `${label(setting)}: ${valueText(shown)}`),
    drawSentence(text.slice(found.index + whole.length), sites, draft),
  ];
}
