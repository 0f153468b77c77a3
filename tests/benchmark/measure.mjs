// Readings of other processes, and what to make of them.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const pause = (seconds) => sleep(seconds * 1000);
export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function percentile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

/** A number to three significant digits, or whole if it is larger. */
export function shown(value, unit = '') {
  const rounded = Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3));
  return `${rounded.toLocaleString('en', { maximumFractionDigits: 6 })} ${unit}`.trim();
}

/** A row of the table whose `value` must not exceed `limit`. */
export function atMost(measure, value, limit, unit, reason) {
  const target = `at most ${shown(limit, unit)}${reason ? ` (${reason})` : ''}`;
  return { measure, figure: shown(value, unit), target, met: value <= limit };
}

/**
 * A row for `pairs` of `[with, without]`, each measured side by side. Where nothing differs, chance
 * makes the first worse in seven or more of eight pairs in one run out of 28.
 */
export function noWorse(measure, pairs, unit, control) {
  const worse = pairs.filter(([tried, usual]) => tried > usual).length;
  const [tried, usual] = [0, 1].map((side) => shown(median(pairs.map((p) => p[side])), unit));
  return {
    measure,
    figure: `${tried}; worse in ${worse} of ${pairs.length} pairs`,
    target: `no worse than ${usual} ${control}, in at least two pairs`,
    met: pairs.length - worse >= 2,
  };
}

export function procField(pid, file, name) {
  const text = readFileSync(`/proc/${pid}/${file}`, 'utf8');
  return Number(text.match(new RegExp(`^${name}:\\s*(\\d+)`, 'm'))[1]);
}

export const peakMebibytes = (pid) => procField(pid, 'status', 'VmHWM') / 1024;

/** User and kernel time of all threads. Unlike `stat`, `schedstat` is not rounded to ticks. */
export function cpuMicroseconds(pid) {
  const ofThread = (id) => parseInt(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8'));
  return sum(readdirSync(`/proc/${pid}/task`).map(ofThread)) / 1000;
}

/** The requests that have reached the simulated panels. */
export async function exchanges({ simulators }) {
  const panels = await Promise.all(simulators.map((simulator) => simulator.request({})));
  return sum(panels.flat().map(({ requests }) => requests));
}

/** Watches a process at work, and returns its CPU in microseconds and its exchanges, each a second. */
export async function ratesOf(pid, rig, seconds) {
  const read = async () => ({
    at: performance.now() / 1000,
    cpu: cpuMicroseconds(pid),
    exchanges: await exchanges(rig),
  });
  const before = await read();
  await pause(seconds - (performance.now() / 1000 - before.at));
  const after = await read();
  const rate = (key) => (after[key] - before[key]) / (after.at - before.at);
  return { cpu: rate('cpu'), exchanges: rate('exchanges') };
}
