import assert from 'node:assert/strict';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { startMailServer, startWebhooks } from '../support/receivers.mjs';

testGuide('guides/notifications.md', async (t, guide) => {
  const [shell, mail, hooks] = [new Shell(t), await startMailServer(t), await startWebhooks(t)];
  const server = `${mail.config.url}\n    ca_file: ${mail.config.ca_file}`;
  shell.save('console.yaml', adapt(guide.block('yaml'), { 'smtp://mail.example.org:587': server }));
  shell.save('smtp-password', `${mail.password}\n`);
  shell.save('slack-webhook', `${hooks.url('slack')}\n`);

  hooks.answers.slack = 404;
  await shell.replay(guide.block('console'), { status: 1 });
  assert.deepEqual((await mail.gets(1)).recipients, ['ops@example.org']);

  hooks.answers.slack = 200;
  await shell.run('panelfleet notify test --config console.yaml');
  assert.ok((await hooks.gets('slack', 1)).json.blocks);
});
