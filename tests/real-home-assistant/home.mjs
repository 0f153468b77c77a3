// A broker, simulated panels, their agent and Home Assistant.
import assert from 'node:assert/strict';
import { startBroker } from '../support/broker.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';
import { HomeAssistant } from './home-assistant.mjs';

export const uniqueId = (panel, key) => `panelfleet/hq/panel-${panel}:${key}`;

export class Home {
  /** Starts all but the agent. `edit` may change the inventory's text. */
  static async prepare(t, panels, { config, edit = (inventory) => inventory, followStates } = {}) {
    const home = new Home();
    home.broker = await startBroker(t);
    home.ha = await HomeAssistant.start(t, home.broker, { followStates });
    home.simulator = await startSimulator(t, panels);
    home.site = await Site.prepare(t, {
      url: home.broker.url,
      inventory: edit(home.simulator.inventory),
      config: { ...home.simulator.config, home_assistant: { enabled: true }, ...config },
    });
    await home.site.connect({ filter: ['panelfleet/hq/#', 'homeassistant/#'] });
    return home;
  }

  static async start(t, panels, options) {
    const home = await Home.prepare(t, panels, options);
    home.site.startAgent();
    for (const { id } of panels) await home.shows(id, 'binary_sensor-connectivity', 'on');
    return home;
  }

  /** The components that the agent has announced, by unique id. */
  announced() {
    const messages = [...this.site.listener.latest.values()];
    const components = messages.flatMap(({ json }) => Object.values(json?.components ?? {}));
    return new Map(components.filter((c) => c.unique_id).map((c) => [c.unique_id, c]));
  }

  /** Waits until Home Assistant has what was announced and no more, and returns that. */
  async matchesAnnouncements() {
    let entities;
    let odd;
    await this.ha.until(
      () => `these to be announced, registered and available: ${odd.slice(0, 20)}`,
      async () => {
        entities = await this.ha.entities();
        const announced = this.announced();
        const works = ({ disabled_by: disabled, entity_id: id }) =>
          disabled || (this.ha.states.get(id)?.state ?? 'unavailable') !== 'unavailable';
        odd = [...new Set([...announced.keys(), ...entities.keys()])].filter(
          (id) => !announced.has(id) || !entities.has(id) || !works(entities.get(id)),
        );
        return announced.size > 0 && odd.length === 0;
      },
    );
    return entities;
  }

  /** The entity id that Home Assistant has given a panel's component. */
  async entity(panel, key) {
    const id = uniqueId(panel, key);
    return (await this.ha.until(id, async () => (await this.ha.entities()).get(id))).entity_id;
  }

  async act(panel, key, service, data) {
    await this.shows(panel, key, /^(?!unavailable|undefined)/);
    return this.ha.act(await this.entity(panel, key), service, data);
  }

  async shows(panel, key, wanted) {
    return this.ha.shows(await this.entity(panel, key), wanted);
  }

  /** Only the warnings about this spare set-up are expected, and what matches `provoked`. */
  assertQuietLog(provoked) {
    const ofSetUp = /Skipping pip installation|zlib_ng and isal|any enabled IPv4 addresses/;
    const expected = (entry) => ofSetUp.test(entry) || provoked?.test(entry);
    assert.deepEqual(
      this.ha.complaints.filter((entry) => !expected(entry)),
      [],
    );
  }
}
