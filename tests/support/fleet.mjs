// Simulated panels with their agent, up and answering.
import { startBroker } from './broker.mjs';
import { startSimulator } from './simulator.mjs';
import { startSite } from './site.mjs';

/** Starts simulated panels and their agent, and returns once every panel is ONLINE. */
export async function startPanels(t, url, panels, { name, config, bootMs, timeout } = {}) {
  const simulator = await startSimulator(t, panels, { bootMs });
  const site = await startSite(t, {
    url,
    name,
    inventory: simulator.inventory,
    config: { ...simulator.config, ...config },
  });
  for (const { id } of simulator.panels) await site.state(id, undefined, timeout);
  return { simulator, site };
}

/** Like `startPanels`, on a new broker unless one is given. */
export async function startFleet(t, panels, { broker, ...options } = {}) {
  broker ??= await startBroker(t);
  const { simulator, site } = await startPanels(t, broker.url, panels, options);

  /** Waits until the simulated panel itself is on, or dark. */
  const becomes = (id, power) =>
    simulator.sees(id, ({ values }) => (values.power === 'ON') === (power === 'ON'));
  return { broker, simulator, site, becomes };
}
