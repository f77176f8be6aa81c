// Runs the benchmarks and prints one table. A module's `measure` returns rows of
// `{ figure, ours, peer, peerName, unit, target }`. One with no target is only reported.
import { cpus, totalmem } from 'node:os';

const MODULES = [
  'window',
  'api',
  'signing',
  'links',
  'refresh',
  'feed',
  'responsiveness',
  'watch',
  'crowd',
  'package',
];

/** For each kind of target, its wording and whether a row meets it. */
const TARGETS = {
  atMost: (limit, { ours, peer }) => [`at most ${limit}×`, ours / peer <= limit],
  atLeast: (limit, { ours, peer }) => [`at least ${limit}×`, ours / peer >= limit],
  under: (limit, { ours, unit }) => [`under ${limit} ${unit}`, ours < limit],
  upTo: (limit, { ours, unit }) => [`at most ${limit} ${unit}`, ours <= limit],
  moreUnder: (limit, { ours, peer, unit }) => [`under ${limit} ${unit} more`, ours - peer < limit],
};

const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function line(row) {
  const { figure, ours, peer, peerName, unit, target } = row;
  const verdict = Object.entries(target ?? {}).flatMap(([kind, limit]) => {
    const [wording, met] = TARGETS[kind](limit, row);
    return [wording, met ? 'met' : '**missed**'];
  });
  const cells = [
    `${number(ours)} ${unit}`,
    `${number(peer)} ${unit}, ${peerName}`,
    `${(ours / peer).toFixed(2)}×`,
  ];
  return `| ${[figure, ...cells, ...(target ? verdict : ['none', ''])].join(' | ')} |`;
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : MODULES;
const unknown = chosen.find((name) => !MODULES.includes(name));
if (unknown) {
  console.error(`There is no benchmark “${unknown}”. Choose among: ${MODULES.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB\n`);
console.log('| Figure | Ours | Peer | Ratio | Target | Result |\n|---|---|---|---|---|---|');
for (const name of chosen) {
  const cleanups = [];
  try {
    const { measure } = await import(`./${name}.js`);
    for (const row of await measure({ after: (cleanup) => cleanups.push(cleanup) })) console.log(line(row));
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}
