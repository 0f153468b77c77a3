// The reference flow. It keeps its connections, reads power and source every second, publishes what
// changed, and switches with a read-back. It keeps no history and publishes only JSON.
import { topic } from './rig.mjs';

// The body of its one function node, which hears the tick, commands and replies. It returns the
// requests for the panels and the messages for the broker.
function converse(msg, context) {
  const { panels, frames, base } = context.get('fleet');
  const requests = [];
  const messages = [];
  const askNext = (panel) => {
    panel.step = panel.steps.shift();
    if (!panel.step) return;
    requests.push({ host: '127.0.0.1', port: panel.port, payload: frames[panel.step.frame] });
  };
  const publish = (name, payload, retain) => messages.push({ topic: base + name, payload, retain });

  if (msg.port) {
    const panel = panels.get(msg.port);
    const reply = panel.partial ? Buffer.concat([panel.partial, msg.payload]) : msg.payload;
    panel.partial = reply.length < 5 || reply.length < 5 + reply[4] ? reply : undefined;
    if (panel.partial) return null;

    const { frame, command } = panel.step;
    if (frame === 'power' || frame === 'source') {
      const value = frame === 'source' ? reply[8] : reply[7] === 2 ? 'ON' : 'OFF';
      if (panel.state[frame] !== value) {
        panel.state[frame] = value;
        publish(`panel/${panel.id}/state`, { panel: panel.id, ...panel.state }, true);
      }
      if (command) {
        const verified = value === command.set.power;
        const result = { id: command.id, panel: panel.id, verified, total: panels.size };
        publish('result', { ...result, outcome: verified ? 'OK' : 'MISMATCH' }, false);
      }
    }
    askNext(panel);
  } else {
    const command = msg.topic ? msg.payload : undefined;
    for (const panel of panels.values()) {
      if (command) panel.steps.unshift({ frame: command.set.power }, { frame: 'power', command });
      else if (panel.steps.length === 0) panel.steps.push({ frame: 'power' }, { frame: 'source' });
      if (!panel.step) askNext(panel);
    }
  }
  return [requests, messages];
}

function prepare(context, rows, base) {
  const frame = (hex) => Buffer.from(hex, 'hex');
  const frames = {
    power: frame('a601000000030119bc'),
    source: frame('a6010000000301ad08'),
    ON: frame('a60100000004011802b8'),
    OFF: frame('a60100000004011801bb'),
  };
  const panels = new Map(rows.map((row) => [row.port, { ...row, steps: [], state: {} }]));
  context.set('fleet', { panels, frames, base });
}

/** `rows` are `{ id, port }`. */
export function referenceFlow(brokerPort, rows) {
  const nodes = [
    { id: 'tick', type: 'inject', props: [], repeat: '1', wires: [['logic']] },
    {
      id: 'commands',
      type: 'mqtt in',
      broker: 'broker',
      topic: topic('command'),
      qos: '1',
      datatype: 'json',
      wires: [['logic']],
    },
    {
      id: 'logic',
      type: 'function',
      initialize: `(${prepare})(context, ${JSON.stringify(rows)}, '${topic('')}');`,
      func: `return (${converse})(msg, context);`,
      outputs: 2,
      wires: [['panels'], ['publish']],
    },
    { id: 'panels', type: 'tcp request', out: 'sit', ret: 'buffer', wires: [['logic']] },
    { id: 'publish', type: 'mqtt out', broker: 'broker', qos: '1', wires: [] },
  ];
  return [
    { id: 'tab', type: 'tab' },
    { id: 'broker', type: 'mqtt-broker', broker: '127.0.0.1', port: brokerPort },
    ...nodes.map((node) => ({ ...node, z: 'tab', x: 0, y: 0 })),
  ];
}
