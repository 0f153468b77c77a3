// A real HTTP server and a real mail server on loopback, which keep what they are sent.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { atEnd, temporaryFolder, until } from './program.mjs';

/** Waits until `list()` has `count` items, and returns the last of them. */
async function nth(list, count) {
  const what = () => `message ${count}, after ${JSON.stringify(list())}`;
  await until(what, () => list().length >= count);
  return list()[count - 1];
}

/** Every URL has a secret in it. `answers` gives a status, or `hang`, by name; the default is 200. */
export async function startWebhooks(t) {
  const taken = [];
  const hooks = {
    secret: 'T0ps3cret',
    answers: {},
    attempts: {},
    url: (name) => `http://127.0.0.1:${server.address().port}/${name}/${hooks.secret}`,
    /** `{ method, headers, body, json, at }` of each request that got a 200. */
    taken: (name) => taken.filter((request) => request.name === name),
    texts: (name) => hooks.taken(name).map(({ json }) => json.text),
    gets: (name, count) => nth(() => hooks.taken(name), count),
  };
  const server = createServer(async (request, response) => {
    const { url, method, headers } = request;
    const [name, body] = [url.split('/')[1], await text(request)];
    hooks.attempts[name] = (hooks.attempts[name] ?? 0) + 1;
    const status = hooks.answers[name] ?? 200;
    if (status === 'hang') return;
    const json = headers['content-type'] === 'application/json' ? JSON.parse(body) : undefined;
    if (status === 200) taken.push({ name, method, headers, body, json, at: Date.now() });
    response.writeHead(status).end(status === 200 ? 'ok' : `Cannot POST ${url}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => {
    server.close();
    server.closeAllConnections();
  });
  return hooks;
}

/**
 * `tls` is `starttls`, `implicit` or `none`. `config` is the `notify.smtp` that reaches it, and
 * `refuse` gives a reply code by recipient.
 */
export async function startMailServer(t, tls = 'starttls') {
  const folder = temporaryFolder(t);
  const [key, cert, passwordFile] = ['key', 'cert', 'password'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mail';
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', cert];
  execFileSync('openssl', [...request.split(' '), ...names], { stdio: 'ignore' });

  const mail = { password: 'open sesame', logins: [], refuse: {}, taken: [] };
  writeFileSync(passwordFile, mail.password + '\n');
  const refusal = (responseCode, words) => Object.assign(new Error(words), { responseCode });
  const server = new SMTPServer({
    key: readFileSync(key),
    cert: readFileSync(cert),
    secure: tls === 'implicit',
    disabledCommands: tls === 'none' ? ['STARTTLS'] : [],
    allowInsecureAuth: true,
    authOptional: tls === 'none',
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      mail.logins.push({ username, secure });
      if (password === mail.password) done(null, { user: username });
      else done(refusal(535, `${password} is wrong`));
    },
    onRcptTo({ address }, session, done) {
      done(mail.refuse[address] && refusal(mail.refuse[address], 'not now or not here'));
    },
    async onData(stream, { envelope, secure, user }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mail.taken.push({
        ...(await PostalMime.parse(await buffer(stream))),
        recipients,
        secure,
        user,
      });
      done();
    },
  });
  server.on('error', () => {}); // A client hangs up on a certificate that it does not trust.
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => new Promise((resolve) => server.close(resolve)));

  mail.gets = (count) => nth(() => mail.taken, count);
  mail.config = {
    url: `${tls === 'implicit' ? 'smtps' : 'smtp'}://127.0.0.1:${server.server.address().port}`,
    from: 'screens@example.org',
    username: 'screens',
    password_file: passwordFile,
    ca_file: cert,
  };
  return mail;
}
