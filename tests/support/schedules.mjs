// Schedules whose switches lie seconds or hours from now, and a site to run them on.
import assert from 'node:assert/strict';

export { startFleet } from './fleet.mjs';

export const hour = 3600;

/** A whole second, at least `seconds` from now. */
export const inSeconds = (seconds) => new Date((Math.ceil(Date.now() / 1000) + seconds) * 1000);
export const timestamp = (date) => date.toISOString().replace('.000', '');
const timeOfDay = (date) => date.toISOString().slice(11, 19);

/** A schedule for every panel with one daily window, between two Dates. */
export function daily(on, off, { set, ...more } = {}) {
  const windows = [{ on_at: timeOfDay(on), off_at: timeOfDay(off), set }];
  return { name: 'hours', target: { all: true }, timezone: 'UTC', windows, ...more };
}

export const openNow = (more) => daily(inSeconds(-hour), inSeconds(hour), more);
export const closedNow = (more) => daily(inSeconds(hour), inSeconds(2 * hour), more);

export async function store(site, schedule, more) {
  const [result] = await site.command({ put_schedule: schedule, ...more });
  assert.equal(result.outcome, 'OK', result.detail);
  return result;
}
