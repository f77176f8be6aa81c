// `valence api` beside curl on a URL that was signed beforehand: one small call, and a 1 GB download.
import assert from 'node:assert/strict';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { signedIn, succeeds } from '../support/checks.js';
import { BIN } from '../support/programs.js';
import { signedUrl } from '../support/sandbox.js';
import { inTurns } from './turns.js';

const GIGABYTE = 1e9;
const WHOAMI = '/d2l/api/lp/1.63/users/whoami';

export async function measure(t) {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ rate_limit: null });
  const valence = join(BIN, 'valence');
  const [report, file] = ['report', 'download'].map((name) => join(account.home, name));

  async function callMs(command, env) {
    const args = [
      '--shell=none',
      '--show-output',
      '--warmup=5',
      '--runs=40',
      `--export-json=${report}`,
      command(),
    ];
    await succeeds(account.run('hyperfine', args, { env }));
    return JSON.parse(readFileSync(report, 'utf8')).results[0].median * 1000;
  }
  const [variables, keychain, curl] = await inTurns(
    5,
    () => callMs(() => `'${valence}' api ${WHOAMI}`, sandbox.env()),
    () => callMs(() => `'${valence}' api ${WHOAMI}`),
    () => callMs(() => `curl --fail --silent '${signedUrl(sandbox, WHOAMI)}'`),
  );

  async function download(size, command) {
    const path = `/d2l/api/sandbox/bytes?size=${size}`;
    await account.run('sync', []);
    const began = performance.now();
    await succeeds(account.run('time', ['-f', '%M', '-o', report, ...command(path), '-o', file]));
    const speed = size / 1000 / (performance.now() - began);
    assert.equal(statSync(file).size, size);
    rmSync(file);
    return { speed, memory: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 };
  }
  const withValence = (path) => [valence, 'api', path];
  const withCurl = (path) => ['curl', '--fail', '--silent', signedUrl(sandbox, path)];
  const [speed, curlSpeed] = await inTurns(
    7,
    ...[withValence, withCurl].map((command) => async () => (await download(GIGABYTE, command)).speed),
  );
  const [large, small] = [await download(GIGABYTE, withValence), await download(1000, withValence)];

  const call = { peer: curl, peerName: 'curl', unit: 'ms', target: { atMost: 1.5 } };
  return [
    { figure: '`valence api`, one call, keys in variables', ours: variables, ...call },
    { figure: '`valence api`, one call, keys in the keychain', ours: keychain, ...call },
    {
      figure: 'A 1 GB download',
      ours: speed,
      peer: curlSpeed,
      peerName: 'curl',
      unit: 'MB/s',
      target: { atLeast: 0.9 },
    },
    {
      figure: 'Peak memory of that download',
      ours: large.memory,
      peer: small.memory,
      peerName: 'a 1 KB download',
      unit: 'MB',
      target: { moreUnder: 50 },
    },
  ];
}
