// `panelfleet notify test`, against real mail servers and webhooks.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { freePort, panelfleet, run, temporaryFolder } from '../support/program.mjs';
import { startMailServer, startWebhooks } from '../support/receivers.mjs';

/** A proxy that is not there shows that nothing for loopback goes by one. */
async function withConfig(t, notify, command = ['notify', 'test', '--config']) {
  const file = join(temporaryFolder(t), 'console.yaml');
  writeFileSync(file, JSON.stringify({ notify }));
  const proxy = `http://127.0.0.1:${await freePort()}`;
  const env = { http_proxy: proxy, all_proxy: proxy, no_proxy: '', NO_PROXY: '' };
  return run(panelfleet, [...command, file], { env });
}

const routes = [{ name: 'ops', mail: ['a@example.org', 'b@example.org'] }];
const sendMail = (t, smtp) => withConfig(t, { smtp, routes });

for (const tls of ['starttls', 'implicit']) {
  test(`mail goes with a login over ${tls} TLS`, async (t) => {
    const mail = await startMailServer(t, tls);
    const { status, stdout } = await sendMail(t, mail.config);
    assert.deepEqual([status, stdout], [0, 'ops (a@example.org, b@example.org): sent\n']);
    assert.deepEqual(mail.logins, [{ username: 'screens', secure: true }]);
    const [{ subject, recipients, from }] = mail.taken;
    assert.deepEqual(
      [subject, recipients, from.address],
      ['A test message from Panelfleet', routes[0].mail, 'screens@example.org'],
    );
  });
}

test('a password never goes in the clear, but a relay with no login works', async (t) => {
  const mail = await startMailServer(t, 'none');
  assert.match((await sendMail(t, mail.config)).stdout, /FAILED: .* offers no STARTTLS/);
  assert.deepEqual([mail.logins, mail.taken], [[], []]);
  const { url, from } = mail.config;
  assert.equal((await sendMail(t, { url, from })).status, 0);
  assert.equal(mail.taken.length, 1);
});

test('each failure of mail has its cause', async (t) => {
  const mail = await startMailServer(t);
  const fails = async (changes, cause) => {
    const { status, stdout } = await sendMail(t, { ...mail.config, ...changes });
    assert.match(stdout, cause);
    assert.doesNotMatch(stdout, /sesame/);
    assert.equal(status, 1);
  };
  await fails({ ca_file: undefined }, /FAILED: .*self.signed certificate.*ca_file/);
  await fails({ url: mail.config.url.replace('smtp', 'smtps') }, /FAILED: .*465 needs smtps/);
  await fails({ url: `smtp://127.0.0.1:${await freePort()}` }, /FAILED: cannot connect/);
  mail.refuse = { 'b@example.org': 450 };
  await fails({}, /FAILED: the mail server said: 450 not now/);
  assert.equal(mail.taken.length, 0);
  mail.refuse = { 'a@example.org': 550 };
  await fails({}, /sent, but a@example.org was refused: 550/);
  assert.deepEqual(mail.taken[0].recipients, ['b@example.org']);
  mail.password = 'another';
  await fails({}, /FAILED: the mail server refused the login \(535\)/);
});

test('each format is posted, and a failure shows no part of its URL', async (t) => {
  const hooks = await startWebhooks(t);
  hooks.answers = { gone: 404, moved: 301 };
  const formats = ['json', 'slack', 'teams', 'discord', 'ntfy'];
  const secretFile = join(temporaryFolder(t), 'hook');
  writeFileSync(secretFile, hooks.url('gone') + '\n');
  const { status, stdout } = await withConfig(t, {
    routes: [
      ...formats.map((format) => ({ name: format, format, webhook: hooks.url(format) })),
      { name: 'gone', webhook_file: secretFile },
      { name: 'moved', webhook: hooks.url('moved') },
    ],
  });
  assert.deepEqual(stdout.trim().split('\n'), [
    'json (JSON webhook): sent',
    'slack (Slack webhook): sent',
    'teams (Teams webhook): sent',
    'discord (Discord webhook): sent',
    'ntfy (ntfy webhook): sent',
    'gone (JSON webhook): FAILED: the receiver answered HTTP 404; the URL is wrong, or the webhook was deleted',
    'moved (JSON webhook): FAILED: the receiver answered HTTP 301; redirects are not followed, so give the final URL',
  ]);
  assert.equal(status, 1);
  const [json, slack, teams, discord, ntfy] = formats.map((format) => hooks.taken(format)[0]);
  const text = 'A test message from Panelfleet';
  assert.deepEqual(json.json, { text });
  assert.equal(slack.json.text, text);
  assert.equal(teams.json.attachments[0].content.body[0].inlines[0].text, text);
  assert.match(discord.json.content, /^\*\*A test message/);
  assert.equal(ntfy.headers.title, text);
});

test('check finds a secret that cannot be read, and the test needs a route', async (t) => {
  const notify = { routes: [{ name: 'chat', webhook_file: 'missing' }] };
  const checked = await withConfig(t, notify, ['check']);
  assert.match(checked.stderr, /^notify: \S+missing: /);
  assert.equal(checked.status, 2);
  assert.equal((await withConfig(t, { gather: '5s' }, ['check'])).status, 0);
  const tested = await withConfig(t, {});
  assert.match(tested.stderr, /has no routes/);
  assert.equal(tested.status, 2);
});
