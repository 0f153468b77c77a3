// Whatever points into the manual leads somewhere. Addresses on the web are not followed.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { parseMarkdown } from '../support/markdown.mjs';
import { root } from '../support/program.mjs';

const read = (file) => readFileSync(join(root, file), 'utf8');

/** The project's own files, from the top. A source archive has no Git to ask. */
function filesIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isFile()) return [path];
    const foreign = /^(\.git|build[^/]*)$|node_modules$/.test(path);
    return entry.isDirectory() && !foreign ? filesIn(path) : [];
  });
}

const files = filesIn('.');
const manual = files.filter((file) => file.startsWith('docs/'));
const pages = files.filter((file) => /^(docs\/.*|[^/]*)\.md$/.test(file));

/** A page's relative links, each as `{ file, anchor }`. */
function linksOf(page) {
  const { links } = parseMarkdown(read(page));
  return links
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [path, anchor] = decodeURI(link).split('#');
      return { file: path ? join(dirname(page), path) : page, anchor };
    });
}

/** What is wrong with the links that `source` has, a line each. */
function faults(source, links) {
  return links.flatMap(({ file, anchor }) => {
    if (!existsSync(join(root, file))) return [`${source}: there is no ${file}`];
    const found = !anchor || parseMarkdown(read(file)).anchors.includes(anchor);
    return found ? [] : [`${source}: ${file} has no #${anchor}`];
  });
}

test('every link and image in the manual resolves', () => {
  assert.deepEqual(
    pages.flatMap((page) => faults(page, linksOf(page))),
    [],
  );
});

test('every page that a source file, config or unit names exists', () => {
  const form =
    /(?:(?<![\w/])docs\/|doc\/panelfleet\/|\b(?=(?:guides|reference|developers)\/))([a-z/-]+\.md)(?:#([\w-]+))?/g;
  const named = (file) =>
    [...read(file).matchAll(form)].map(([, page, anchor]) => ({ file: `docs/${page}`, anchor }));
  const sources = files.filter((file) => !manual.includes(file));
  assert.ok(named('deploy/etc/panelfleet.yaml').length > 0, 'the pattern finds nothing');
  assert.deepEqual(
    sources.flatMap((file) => faults(file, named(file))),
    [],
  );
});

test('every page and image can be reached from the README', () => {
  const reached = new Set(['README.md']);
  for (const page of reached) {
    if (pages.includes(page)) for (const { file } of linksOf(page)) reached.add(file);
  }
  assert.deepEqual(
    manual.filter((file) => !reached.has(file)),
    [],
  );
});

test('every guide with an example has a test', () => {
  const tests = files.filter((file) => file.endsWith('.test.mjs')).map(read);
  const untested = pages
    .filter((page) => page.startsWith('docs/guides/') && parseMarkdown(read(page)).blocks.length)
    .filter((page) => !tests.some((text) => text.includes(`testGuide('${page.slice(5)}'`)));
  assert.deepEqual(untested, []);
});
