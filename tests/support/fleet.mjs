import { startBroker } from './broker.mjs';
import { startSimulator } from './simulator.mjs';
import { startSite } from './site.mjs';

/** Starts a broker, simulated `panels` and an agent, and returns once every panel is ONLINE. */
export async function startFleet(t, panels, { config, flags, bootMs } = {}) {
  const [broker, simulator] = await Promise.all([
    startBroker(t),
    startSimulator(t, panels, { bootMs }),
  ]);
  const site = await startSite(t, {
    url: broker.url,
    inventory: simulator.inventory,
    config: { ...simulator.config, ...config },
    flags,
  });
  await Promise.all(simulator.panels.map(({ id }) => site.state(id)));
  return { broker, simulator, site };
}
