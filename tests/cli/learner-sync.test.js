// `valence sync`, held against the sandbox's own list of its files.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { sha256, tree } from '../support/mirror.js';
import { BIN, folder, until } from '../support/programs.js';
import { startSandbox } from '../support/sandbox.js';

async function mirror(t) {
  const [account, sandbox, outer] = [await newAccount(t), await startSandbox(t), folder(t)];
  const root = join(outer, 'a/b/mirror');
  const start = (into = root) => account.startValence(['sync', into, '--json'], { env: sandbox.env() });
  const sync = async (into) => {
    const { status, stdout, stderr } = await start(into).ended;
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout);
  };
  const hashes = async () => (await sandbox.truth()).files.map((file) => file.sha256).sort();
  return { account, sandbox, outer, root, start, sync, hashes };
}

test('every file arrives byte for byte, inside the folder, under a name that is safe everywhere', async (t) => {
  const { outer, root, sync, hashes } = await mirror(t);
  await sync();
  assert.deepEqual(Object.values(tree(root)).sort(), await hashes());
  const paths = Object.keys(tree(outer));
  assert.deepEqual(
    paths.filter((path) => !path.startsWith('a/b/mirror/')),
    [],
  );
  assert.equal(new Set(paths.map((path) => path.normalize().toLowerCase())).size, paths.length);
  for (const name of paths.flatMap((path) => path.split('/'))) {
    assert.ok(Buffer.byteLength(name) <= 255, name);
    assert.doesNotMatch(name, /[<>:"\\|?*\p{Cc}\u202e]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu);
  }
  assert.ok(existsSync(join(root, 'Cell Biology/Start here/BIOL 1010 Syllabus.pdf')));
  assert.ok(existsSync(join(root, 'The Silk Roads/Cities along the way/敦煌 Dunhuang.txt')));
});

test('a second run fetches only what changed, and spares what the learner edited', async (t) => {
  const { sandbox, root, sync, hashes } = await mirror(t);
  const fetches = async (changes) => {
    await sandbox.control({ reset_counters: true, ...changes });
    await sync();
    const { recent } = await sandbox.state();
    return recent.filter(
      ({ path, status }) => status === 200 && /\/(file|attachment|(attachments|files)\/\d+)$/.test(path),
    ).length;
  };
  assert.equal(await fetches(), (await hashes()).length);
  assert.equal(await fetches(), 0);
  assert.equal(await fetches({ edit_file: true }), 1);
  assert.deepEqual(Object.values(tree(root)).sort(), await hashes());

  const syllabus = join(root, 'Cell Biology/Start here/BIOL 1010 Syllabus.pdf');
  writeFileSync(syllabus, 'my notes');
  assert.equal(await fetches({ edit_file: true }), 1);
  assert.equal(readFileSync(syllabus, 'utf8'), 'my notes');
  assert.deepEqual(Object.values(tree(root)).sort(), [...(await hashes()), sha256('my notes')].sort());
});

for (const signal of ['SIGKILL', 'SIGINT']) {
  test(`a mirror ended midway by ${signal} completes on the next run`, async (t) => {
    const { sandbox, outer, root, start, sync, hashes } = await mirror(t);
    await sync(join(outer, 'undisturbed'));
    const whole = tree(join(outer, 'undisturbed'));
    // One file is held back, so that the run cannot finish before the signal however slow this test is.
    await sandbox.control({ latency_ms: 30, fail: { status: 503, path: '/feedback/', retry_after: 60 } });
    const running = start();
    await until('the first files', () => Object.keys(tree(root)).length >= 3);
    await running.stop(signal);
    const partial = Object.entries(tree(root));
    assert.ok(partial.length < Object.keys(whole).length);
    for (const [path, hash] of partial) assert.equal(hash, whole[path], path);

    await sandbox.control({ latency_ms: 0, fail: null });
    const { downloaded } = await sync();
    assert.deepEqual(tree(root), whole);
    assert.deepEqual(Object.values(whole).sort(), await hashes());
    assert.equal(downloaded, Object.keys(whole).length - partial.length);
    assert.deepEqual(readdirSync(join(root, '.valence')), ['manifest.jsonl']);
  });
}

test('a fault fails the run and is named, while the other files arrive', async (t) => {
  const { sandbox, root, start, sync, hashes } = await mirror(t);
  for (const [path, named] of [
    ['/6606/content/topics/', /Not fetched: Cell Biology\/Start here\/.*Syllabus\.pdf\. .*500/],
    ['/6606/content/toc', /Unknown: Cell Biology, content\. .*500/],
  ]) {
    await sandbox.control({ fail: { status: 500, path } });
    const { status, stderr } = await start().ended;
    assert.equal(status, 1);
    assert.match(stderr, named);
    assert.ok(existsSync(join(root, 'The Silk Roads/Overview/Route map.png')));
  }
  await sandbox.control({ fail: null });
  await sync();
  assert.deepEqual(Object.values(tree(root)).sort(), await hashes());
});

test('a folder that is really a file is refused by name, and left as it was', async (t) => {
  const { outer, start } = await mirror(t);
  const file = join(outer, 'notes.txt');
  writeFileSync(file, 'mine');
  const { status, stderr } = await start(file).ended;
  assert.deepEqual([status, readFileSync(file, 'utf8')], [1, 'mine']);
  assert.match(stderr, /Could not write to .*notes\.txt/);
});

test('all that is left out is named, with its reason and a link, and counted', async (t) => {
  const { account, sandbox, root, sync } = await mirror(t);
  const brief = (items) => items.map(({ course_id, name, why }) => `${course_id} ${name} ${why}`).sort();
  const { left_out } = await sync();
  assert.deepEqual(brief(left_out), brief((await sandbox.truth()).left_out));
  const { stdout, stderr } = await account.valence(['sync', root], { env: sandbox.env() });
  assert.match(stdout, new RegExp(`, ${left_out.length} not fetched\\. \\d+ listings? could not be read`));
  for (const { name, reason, url } of left_out) {
    assert.ok(url.startsWith(sandbox.url) && stderr.includes(`${name}. ${reason} ${url}`), stderr);
  }
  assert.ok(existsSync(join(root, 'Cell Biology/Overview/BIOL 1010 Outline.pdf')));
  assert.ok(existsSync(join(root, 'The Silk Roads/Primary sources/Sogdian letter.pdf')));
});

test('--max-size leaves out the larger files, and names each', async (t) => {
  const { account, sandbox, root } = await mirror(t);
  const sync = (size) =>
    account.valence(['sync', root, '--json', `--max-size=${size}`], { env: sandbox.env() });
  const { files } = await sandbox.truth();
  const small = files.filter(({ size }) => size <= 500);
  assert.ok(small.length > 0 && small.length < files.length);
  for (const size of ['500', ' 0.5 kB']) {
    const { status, stdout } = await sync(size);
    const large = JSON.parse(stdout).left_out.filter(({ why }) => why === 'too_large');
    assert.deepEqual([status, large.length], [0, files.length - small.length]);
    assert.match(large[0].reason, /limit of 500 bytes/);
    assert.deepEqual(Object.values(tree(root)).sort(), small.map((file) => file.sha256).sort());
  }
  for (const size of ['', '0', '-1MB', 'big', '5 TB/s']) assert.equal((await sync(size)).status, 2, size);
});

test('files are saved on a share with no exclusive rename, hard links or full sync', async (t) => {
  const { account, sandbox, outer, root, hashes } = await mirror(t);
  // macOS answers so on an SMB share.
  const calls = 'renameat2,linkat,fdatasync';
  const trace = join(outer, 'trace');
  const inject = ['-f', '-o', trace, '-e', `trace=${calls}`, '-e', `inject=${calls}:error=EOPNOTSUPP`];
  const { status, stderr } = await account.run('strace', [...inject, join(BIN, 'valence'), 'sync', root], {
    env: sandbox.env(),
  });
  assert.equal(status, 0, stderr);
  assert.match(readFileSync(trace, 'utf8'), /fdatasync[^]*renameat2.*INJECTED/);
  assert.deepEqual(Object.values(tree(root)).sort(), await hashes());
});
