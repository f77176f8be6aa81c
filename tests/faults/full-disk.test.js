// A disk with no room. Two ways of making one run the same checks, as one of them needs the right to mount.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, json, signedIn, standingIn, succeeds, WHOAMI } from '../support/checks.js';
import { BIN } from '../support/programs.js';

const VALENCE = join(BIN, 'valence');

/** The kernel refuses every write to a file. Anyone may set this limit. */
function sizeLimit(account) {
  let limit = 'unlimited';
  return {
    folder: account.data,
    valence: (args, options) =>
      account.run(
        'sh',
        ['-c', `trap "" XFSZ; ulimit -f ${limit}; exec "$@"`, 'sh', VALENCE, ...args],
        options,
      ),
    fill: () => (limit = 0),
    free: () => (limit = 'unlimited'),
  };
}

/** The data folder moves to a 4 MB file system that only this test sees. Rejects where that is not allowed. */
async function smallFileSystem(account) {
  mkdirSync(join(account.home, 'disk'));
  const script =
    'mount -t tmpfs -o size=4m none disk && cp -a "$0/." disk && mount --bind disk "$0" && echo && cat';
  const own = ['--user', '--map-current-user', '--keep-caps', '--mount'];
  const holder = account.start('unshare', [...own, 'sh', '-c', script, account.data]);
  await holder.firstLine();
  const inside = ['--target', holder.pid, '--user', '--mount', '--preserve-credentials'];
  const folder = `/proc/${holder.pid}/root${account.data}`;
  return {
    folder,
    valence: (args, options) => account.run('nsenter', [...inside, VALENCE, ...args], options),
    fill: () =>
      assert.throws(() => writeFileSync(join(folder, 'filler'), Buffer.alloc(5e6), { flag: 'a' }), /ENOSPC/),
    free: () => rmSync(join(folder, 'filler')),
  };
}

async function survives(account, sandbox, { folder, valence, fill, free }) {
  const names = async () => (await json(valence(['profile', 'list', '--json']))).map(({ name }) => name);
  const add = () =>
    valence(['profile', 'add', 'New', '--host', sandbox.url, '--app-id', 'App'], {
      env: { VALENCE_APP_KEY: 'Key' },
    });
  const secrets = (await account.secrets()).sort();
  const due = (await json(valence(['due', '--json']))).items;
  // This leaves the journal empty, so that it has no room of its own to write in.
  await succeeds(
    valence(['profile', 'import', '-'], { input: (await valence(['profile', 'export'])).stdout }),
  );
  writeFileSync(join(folder, 'essay'), 'earlier');
  await sandbox.control({ clock_offset: 3600 });

  // Reading needs no room, even without the journal's index, which another program may have removed.
  for (const removed of [[], ['valence.db-shm', 'valence.db-wal']]) {
    for (const name of removed) rmSync(join(folder, name), { force: true });
    fill();
    assert.deepEqual(await names(), ['Campus']);
    assert.equal((await json(valence(['api', WHOAMI]))).UniqueName, 'learner');
    await fails(valence(['due']), 1, /error: .*disk is full/);
    assert.deepEqual((await json(valence(['due', '--json', '--offline']))).items, due);
    await fails(add(), 1, /error: .*disk is full/);
    await fails(valence(['login', '--no-browser']), 1, /error: .*disk is full/);
  }
  const essay = join(account.data, 'essay');
  await fails(
    valence(['api', '/d2l/api/sandbox/bytes?size=100000', '-o', essay]),
    1,
    /Could not write .*essay/,
  );
  await fails(valence(['api', '/d2l/api/sandbox/endless', '-o', essay]), 1, /Could not write .*essay/);
  await fails(valence(['profile', 'export', '-o', essay]), 1, /Could not write .*essay/);
  assert.equal(readFileSync(join(folder, 'essay'), 'utf8'), 'earlier');
  assert.deepEqual(
    readdirSync(folder).filter((name) => name.startsWith('.') || name.includes('damage')),
    [],
  );
  assert.deepEqual((await account.secrets()).sort(), secrets);

  // A script whose data folder is still to be made does its work all the same.
  const env = { ...sandbox.env(), VALENCE_HOME: join(account.data, 'new') };
  assert.match((await succeeds(valence(['api', WHOAMI], { env }))).stderr, /Nothing will be remembered/);

  free();
  assert.equal((await succeeds(valence(['api', WHOAMI]))).stderr, '');
  assert.equal((await succeeds(valence(['api', WHOAMI], { env }))).stderr, '');
  await succeeds(add());
  assert.deepEqual(await names(), ['New', 'Campus']);
}

test('when no file may grow, reading works, saving says why not, and nothing is lost', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await survives(account, sandbox, sizeLimit(account));
});

test('the same on a file system that is full', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const disk = await smallFileSystem(account).catch((refusal) => {
    t.skip(`NOT RUN, as this system allows no private mount; the test above stands in. ${refusal.message}`);
  });
  if (disk) await survives(account, sandbox, disk);
});

test('output that meets a full disk is a failure', async (t) => {
  const { account, sandbox } = await standingIn(t);
  const call = ['-c', 'exec "$@" >/dev/full', 'sh', VALENCE, 'api', WHOAMI];
  await fails(
    account.run('sh', call, { env: sandbox.env() }),
    1,
    /Could not write the output: No space left/,
  );
});
