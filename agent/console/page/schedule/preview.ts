// The coming switches of a schedule, as the agents' own calendar works them out.
import type { PanelState, Preview, Schedule } from 'messages';
import { json } from '../data/api';
import { errorText, label } from '../data/format';
import { timeFormat } from '../data/time';
import { type Child, h, span } from '../ui/dom';
import { banner, hint } from '../ui/parts';

/** A browser may lack a zone that the console has. */
function knownZone(timeZone: string | undefined): string {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return 'UTC';
  }
}

function switchList(switches: PanelState.Switch[], timeZone: string): Child {
  if (switches.length === 0) return hint('None within a year.');
  const day = timeFormat({ timeZone, weekday: 'short', day: 'numeric', month: 'short' });
  const time = timeFormat({ timeZone, hour: '2-digit', minute: '2-digit' });
  const days = [...new Set(switches.map(({ at }) => day(at)))];
  const entry = ({ at, power }: PanelState.Switch): Child =>
    h('time', { datetime: at }, span(`dot ${power?.toLowerCase()}`), `${label(power)} ${time(at)}`);
  const row = (name: string): Child =>
    h(
      'li',
      {},
      span('name', name),
      span('times', switches.filter((s) => day(s.at) === name).map(entry)),
    );
  return [h('ol', { class: 'switches' }, days.map(row)), hint(`Times in ${timeZone}.`)];
}

/** `siteZone` holds where the schedule names none. */
export async function previewSwitches(
  schedule: Schedule,
  siteZone: string | undefined,
  signal: AbortSignal,
): Promise<Child> {
  // The times depend on neither name nor target, so they show before those are filled in.
  const timezone = schedule.timezone || siteZone;
  const timing = { ...schedule, name: 'preview', target: { all: true }, timezone };
  try {
    const { now, switches = [] } = await json<Preview>('preview', { body: timing, signal });
    return [
      now &&
        banner(
          now === 'ON' ? 'plain' : 'warn',
          `Right now it wants its panels ${now.toLowerCase()}.`,
        ),
      switchList(switches, knownZone(timezone)),
    ];
  } catch (error) {
    return banner('warn', 'Not yet valid.', errorText(error));
  }
}
