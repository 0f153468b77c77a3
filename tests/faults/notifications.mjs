// A console that tells a webhook of the site's alerts, and what that receiver comes to believe.
import assert from 'node:assert/strict';
import { startConsole } from '../support/console.mjs';
import { until } from '../support/program.mjs';
import { startWebhooks } from '../support/receivers.mjs';
import { Proxy } from './proxy.mjs';

// A console that is killed this soon after a message may not have noted that it was sent.
const savingTime = 3000;
// Faults follow each other, but within this time the whole way to the receiver is open once.
const longestDelay = 120_000;

export class Notifications {
  #kills = [];
  #oldLogs = '';

  static async start({ t, broker, simulator }) {
    const [proxy, hooks] = [await Proxy.start(t, broker.port), await startWebhooks(t)];
    const routes = [{ name: 'ops', webhook: hooks.url('ops') }];
    const notify = { gather: '1s', site_offline_after: '3s', routes };
    const web = await startConsole(t, proxy.url, { notify });
    const notifications = Object.assign(new Notifications(), { simulator, proxy, hooks, web });
    // What was over before a console first follows a site is no news.
    await notifications.checkOneAlert('lan-1');
    return notifications;
  }

  async killConsole() {
    await this.web.program.stop('SIGKILL');
    this.#oldLogs += this.web.program.stderr;
    this.#kills.push(Date.now());
    return () => this.web.start();
  }

  failReceiver() {
    this.hooks.answers.ops = 503;
    return () => delete this.hooks.answers.ops;
  }

  /** By `panel alert`: `{ raised, at }` of each thing that the receiver was told, in order. */
  told() {
    const told = new Map();
    for (const { json, at } of this.hooks.taken('ops')) {
      for (const list of ['raised', 'cleared']) {
        for (const { panel = '', alert } of json[list] ?? []) {
          const key = `${panel} ${alert}`;
          told.set(key, [...(told.get(key) ?? []), { raised: list === 'raised', at }]);
        }
      }
    }
    return told;
  }

  /** Waits until the receiver believes that just these stand. */
  believes(...keys) {
    const standing = () =>
      [...this.told()].filter(([, all]) => all.at(-1).raised).map(([key]) => key);
    const what = () =>
      `the receiver to have [${keys}], not [${standing()}]:\n${this.web.program.stderr}`;
    // The end of an alert that has flapped is told after 30 seconds.
    return until(what, () => String(standing()) === String(keys), longestDelay);
  }

  async checkOneAlert(panel) {
    await this.simulator.unplug(panel);
    await this.believes(`${panel} UNREACHABLE`);
    await this.simulator.replug(panel);
    await this.believes();
  }

  checkNoRepeats() {
    for (const [key, all] of this.told()) {
      assert.ok(all[0].raised, `${key} ended without having begun`);
      for (const [i, before] of all.slice(0, -1).entries()) {
        const forgotten = this.#kills.some((kill) => Math.abs(kill - before.at) < savingTime);
        assert.ok(
          all[i + 1].raised !== before.raised || forgotten,
          `${key} was told twice: ${JSON.stringify([before, all[i + 1]])}`,
        );
      }
    }
  }

  /** Compares with the history of `panels`, and returns how many alerts that has. */
  checkAgainstHistory(events, panels) {
    const told = this.told();
    const ours = events.filter(
      ({ panel, kind }) => kind === 'ALERT_RAISED' && panels.includes(panel),
    );
    for (const { panel, name, at: time } of ours) {
      const at = Date.parse(time);
      const all = told.get(`${panel} ${name}`) ?? [];
      const stoodAlready = all.findLast((each) => each.at <= at)?.raised;
      const soon = all.some((each) => each.raised && each.at > at && each.at < at + longestDelay);
      if (stoodAlready || soon) continue;
      const history = events.filter((event) => event.panel === panel && event.name === name);
      const lines = [
        ...history.map((event) => `${event.at} ${event.kind}, seq ${event.seq}`),
        ...all.map((each) => `${new Date(each.at).toISOString()} told, raised: ${each.raised}`),
      ];
      const log = this.#oldLogs + this.web.program.stderr;
      assert.fail(
        `nobody was told of ${name} of ${panel} at ${time}:\n${lines.sort().join('\n')}\n${log}`,
      );
    }
    return ours.length;
  }
}
