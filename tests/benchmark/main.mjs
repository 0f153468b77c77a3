// Runs the scenarios, and prints each figure beside its target.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, release, totalmem } from 'node:os';
import { join } from 'node:path';
import { build } from '../support/program.mjs';
import { browser } from './browser.mjs';
import { chain } from './chain.mjs';
import { disk } from './disk.mjs';
import { far } from './far.mjs';
import { history } from './history.mjs';
import { load } from './load.mjs';
import { policies } from './policies.mjs';
import { scale } from './scale.mjs';
import { traffic } from './traffic.mjs';

const help = `Usage: tests/benchmark/run [--build FOLDER] [--quick] [SCENARIO...]

  load      CPU, memory, switching and commands with 1,000 panels, beside Node-RED and bare epoll
  far       starting and switching 500 panels whose broker is 50 ms away
  scale     15,000 panels against 5,000
  chain     a chain of 25 QX panels
  history   a year of history for 500 panels
  disk      what unchanged polls write
  browser   the console's page with 5,000 panels
  policies  5,000 panels with 50 policies against none
  traffic   messages and bytes for each panel; runs only when it is named

  --build FOLDER   measure that build as it is, instead of building one
  --quick          a tenth of the panels and a fifth of the time, to try the benchmark itself

Exit status: 0 every target met, 1 not, 2 bad usage.`;

const usual = { load, far, scale, chain, history, disk, browser, policies };
const scenarios = { ...usual, traffic };

function describeMachine() {
  const cache = readFileSync(join(build, 'CMakeCache.txt'), 'utf8');
  return [
    `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    `Linux ${release()}`,
    `Node.js ${process.versions.node}`,
    `${cache.match(/^CMAKE_BUILD_TYPE:\w+=(.*)$/m)[1]} build`,
    `load average ${loadavg()[0].toFixed(1)} at the start`,
  ].join('; ');
}

function printTable(rows) {
  const verdict = (met) => (met === undefined ? '' : met ? 'met' : 'NOT MET');
  const lines = [
    ['Measure', 'Figure', 'Target', 'Verdict'],
    ...rows.map(({ measure, figure, target = '', met }) => [measure, figure, target, verdict(met)]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  for (const line of [lines[0], rule, ...lines.slice(1)]) {
    console.log(`| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
}

async function main(args) {
  const quick = args.includes('--quick');
  const named = args.filter((arg) => arg !== '--quick');
  if (!named.every((name) => Object.hasOwn(scenarios, name))) {
    console.log(help);
    return args.includes('--help') ? 0 : 2;
  }
  const size = {
    panels: (count) => (quick ? count / 10 : count),
    seconds: (count) => (quick ? count / 5 : count),
  };

  const machine = describeMachine();
  const rows = [];
  for (const name of named.length > 0 ? named : Object.keys(usual)) {
    console.error(`==> ${name}`);
    try {
      const measured = await scenarios[name](size);
      for (const { measure, figure } of measured) console.error(`    ${measure}: ${figure}`);
      rows.push(...measured);
    } catch (error) {
      console.error(error);
      rows.push({ measure: name, figure: 'failed to run; see above', met: false });
    }
  }
  console.log(`\n${machine}${quick ? '\nA quick run: the targets do not apply to it.' : ''}\n`);
  printTable(rows);
  return rows.some(({ met }) => met === false) ? 1 : 0;
}

process.exitCode = await main(process.argv.slice(2));
