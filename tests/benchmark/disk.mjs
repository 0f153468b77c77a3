// Polls that find nothing new.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { exchanges, pause, procField, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

export function disk(size) {
  return withRig(fleet(size.panels(1000)), async (rig) => {
    // Simulated temperatures move, which is a change, so they are read only at the start.
    const { pid } = await rig.startAgent({
      poll: { status: '1s', health: '24h', settings: '10s' },
    });
    await rig.allOnline();
    await pause(5);

    // The kernel's count leaves out a write to a page that is dirty already; file times do not.
    const files = [rig.site.database, `${rig.site.database}-wal`];
    const read = async () => ({
      polls: await exchanges(rig),
      bytes: procField(pid, 'io', 'write_bytes'),
      times: files.map((file) => statSync(file).mtimeMs).join(),
    });
    const before = await read();
    await pause(size.seconds(15));
    const after = await read();
    assert.ok(after.polls > before.polls, 'nothing was polled');

    const touched = after.times !== before.times;
    const bytes = after.bytes - before.bytes;
    return [
      {
        measure: `Written for ${shown(after.polls - before.polls)} unchanged polls`,
        figure: `${shown(bytes, 'bytes')}${touched ? ', files changed' : ''}`,
        target: 'nothing',
        met: bytes === 0 && !touched,
      },
    ];
  });
}
