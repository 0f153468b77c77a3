// The guides whose commands need root or a container engine. tests/platforms runs those, and slowly;
// this sees at once when a page and the files that it names have drifted apart.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { testGuide } from '../support/manual.mjs';
import { root } from '../support/program.mjs';

const read = (file) => readFileSync(join(root, file), 'utf8');

/** Finds each block that the systemd guest types, and the units that it names. */
function leaveToSystemdGuest(guide) {
  const calls = read('tests/platforms/systemd-guest').matchAll(/^ +documented (\S+) '(.*?)'/gm);
  const blocks = [...calls]
    .filter(([, page]) => page === guide.name)
    .map(([, , words]) => guide.block('sh', words));
  const units = blocks.join('').match(/(?<=systemctl .*)panelfleet-\w+/g);
  assert.ok(units, `the guest starts no service from ${guide.name}`);
  for (const unit of units) {
    assert.ok(existsSync(join(root, `deploy/systemd/${unit}.service`)), `there is no ${unit}`);
  }
}

testGuide('guides/install.md', (t, guide) => {
  leaveToSystemdGuest(guide);
  guide.skip('sh', 'deploy/package', 'tests/package/run builds and installs the package');
  guide.skip('sh', 'cmake --install', 'tests/platforms/fresh-clone types it');
  guide.skip('sh', 'useradd', 'tests/platforms/fresh-clone types it');
});

testGuide('guides/secure-site.md', (t, guide) => leaveToSystemdGuest(guide));

testGuide('guides/container.md', (t, guide) => {
  const [, image, file] = guide.block('sh', 'docker build').match(/--tag (\S+) --file (\S+)/);
  const [, volume] = read(file).match(/^VOLUME (.*)/m);
  assert.ok(guide.block('sh', 'docker run').includes(`:${volume} ${image}\n`));
  const command = JSON.parse(read(file).match(/^CMD (.*)/m)[1]).join(' ');
  assert.ok(guide.text.includes(`\`${command}\``), `the image runs: ${command}`);

  const [, folder, service] = guide.block('sh', 'docker compose').match(/^cd (\S+).*logs (\S+)/s);
  const compose = read(`${folder}/compose.yaml`);
  assert.ok(compose.includes(`image: ${image}\n`));
  assert.ok(compose.includes(`\n  ${service}:\n    <<`));
  guide.skip('sh', '--device', 'it needs a container engine and a serial adapter');
});
