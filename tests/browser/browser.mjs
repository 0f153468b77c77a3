// Chromium for a test. Whatever a page logs as an error, or asks of another host, fails the test.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { password } from '../support/console.mjs';
import { atEnd, until } from '../support/program.mjs';

const offTheNetwork = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** By page, what it may log during `provoking`. */
const provoked = new WeakMap();

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(path, 'install chromium, or set CHROMIUM to its path');
  return path;
}

/** `expectedErrors` matches what the test provokes. Other options are Playwright's, for a page. */
export async function openPage(t, web, { hash = '', expectedErrors, ...options } = {}) {
  const args = ['--disable-gpu', ...offTheNetwork];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  const faults = [];
  const close = async () => {
    const sofar = [...faults];
    await browser.close();
    assert.deepEqual(sofar, []);
  };
  // Else a program that the test restarts would end first, and the page would log its loss.
  atEnd(t, close, { early: true });

  const viewport = { width: 1360, height: 850 };
  const page = await browser.newPage({ viewport, locale: 'en-GB', timezoneId: 'UTC', ...options });
  page.setDefaultTimeout(30_000);
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on(
    'dialog',
    (dialog) => faults.push(`a script opened ${dialog.type()}`) && dialog.dismiss(),
  );
  page.on('console', (message) => {
    const line = `${message.text()} (${message.location().url})`;
    const expected = expectedErrors?.test(message.text()) || provoked.get(page)?.test(line);
    if (message.type() === 'error' && !expected) faults.push(line);
  });
  page.on('request', (request) => {
    if (!request.url().replace('blob:', '').startsWith(web.url)) faults.push(request.url());
  });
  await page.goto(web.url + hash);
  return page;
}

/** Lets the page log errors that match `pattern`, by text and address, only while `work` runs. */
export async function provoking(page, pattern, work) {
  provoked.set(page, pattern);
  try {
    await work();
  } finally {
    provoked.delete(page);
  }
}

/** Waits until the text of what `locator` finds matches `pattern`. */
export async function reads(locator, pattern, timeout) {
  let text;
  const look = async () => (text = (await locator.allInnerTexts()).join('\n').replace(/\s+/g, ' '));
  await until(
    () => `${pattern} in ${locator}, which has: ${text}`,
    async () => pattern.test(await look()),
    timeout,
  );
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const row = (page, name) => page.getByRole('row').filter({ hasText: name });
export const listedNames = (page) => page.getByRole('grid').getByRole('link');
export const link = (scope, name) => scope.getByRole('link', { name, exact: true });
export const helpLinks = (scope) => scope.getByRole('link', { name: /^Help: / });
/** Presses a button of the topmost dialog that has it. */
export const agree = (page, verb) => button(page.getByRole('dialog'), verb).last().click();
export const closed = (element) => element.waitFor({ state: 'detached' });
export const fitsWidth = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

/** Fills in the field whose label starts with `name`. */
export const type = (scope, name, text) => scope.getByLabel(new RegExp(`^${name}`)).fill(text);

export async function submit(scope, values, verb) {
  for (const [name, value] of Object.entries(values)) await type(scope, name, value);
  await button(scope, verb).click();
}

export const signIn = (page, Name, Password = password) =>
  submit(page, { Name, Password }, 'Sign in');

/** Gives a file to the picker in `scope`. */
export function upload(scope, name, content) {
  const file = { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) };
  return scope.locator('[type=file]').setInputFiles(file);
}
