// `valence courses`, `due`, `grades` and `news`, held against what the sandbox knows to be true.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { PYTHON, output } from '../support/programs.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';

const ORGANISATION = '6600';

async function learner(t) {
  const [account, sandbox] = await Promise.all([newAccount(t), startSandbox(t)]);
  const valence = (args, env) => account.valence(args, { env: { ...sandbox.env(), ...env } });
  const succeed = async (args, env) => {
    const ended = await valence(args, env);
    assert.equal(ended.status, 0, ended.stderr);
    return ended;
  };
  const json = async (command, env) => JSON.parse((await succeed([command, '--json'], env)).stdout);
  return { sandbox, valence, succeed, json };
}

const contract = (items) =>
  items.map((it) => [it.due, it.course_id, it.course, it.title, it.kind, it.status].join(' | ')).sort();

test('due lists exactly the sandbox’s deadlines, soonest first, and names what was refused', async (t) => {
  const { sandbox, json } = await learner(t);
  const [due, truth] = [await json('due'), await sandbox.truth()];
  assert.ok(truth.deadlines.length > 20);
  assert.deepEqual(contract(due.items), contract(truth.deadlines));
  const times = due.items.map((item) => Date.parse(item.due));
  assert.deepEqual(
    times,
    times.toSorted((a, b) => a - b),
  );
  assert.deepEqual(
    due.unavailable.map((it) => `${it.course_id} ${it.source}`).sort(),
    truth.unavailable.map((it) => `${it.course_id} ${it.source.replace('dropbox', 'assignments')}`).sort(),
  );
  assert.ok(due.unavailable.every((it) => it.reason.includes(it.course_id === 6613 ? 'Buoy check' : '403')));
});

test('a signed-in profile gives the same deadlines, and signing out removes them', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true }), startSandbox(t)]);
  await addProfile(account, sandbox);
  await signIn(account);
  const { items } = JSON.parse((await account.valence(['due', '--json'])).stdout);
  assert.deepEqual(contract(items), contract((await sandbox.truth()).deadlines));
  await account.valence(['logout']);
  const [online, offline] = [await account.valence(['due']), await account.valence(['due', '--offline'])];
  assert.deepEqual([online.status, online.stdout, offline.status, offline.stdout], [3, '', 1, '']);
});

test('on a server too old to type its events, no opening date becomes a deadline', async (t) => {
  const { sandbox, json } = await learner(t);
  await sandbox.control({ le_minor: 93 });
  // Nor can it give the later dates of a series, which it says.
  const [due, { deadlines }] = [await json('due'), await sandbox.truth()];
  const first = deadlines.find((it) => it.title === 'Field notes');
  assert.deepEqual(
    contract(due.items),
    contract(deadlines.filter((it) => it.title !== first.title || it === first)),
  );
  assert.ok(due.unavailable.some((it) => it.reason.includes('“Field notes” repeats')));
});

test('an instant is the same in every time zone, and a whole day ends at local midnight', async (t) => {
  const { sandbox, json, succeed } = await learner(t);
  const { deadlines } = await sandbox.truth();
  for (const timeZone of ['America/Los_Angeles', 'Asia/Kathmandu', 'Pacific/Kiritimati']) {
    const local = (due) => new Date(due).toLocaleString('sv-SE', { timeZone });
    const { items } = await json('due', { TZ: timeZone });
    const lines = (await succeed(['due', '--all', '--offline'], { TZ: timeZone })).stdout.split('\n');
    for (const { title, due, day } of deadlines.filter((it) => it.title !== 'Field notes')) {
      const expected = day ? `${day} 23:59:59` : local(due);
      assert.equal(local(items.find((item) => item.title === title).due), expected, title);
      const line = lines.find((line) => line.includes(title));
      const time = day ? 'all day' : expected.slice(11, 16);
      assert.match(line, new RegExp(` ${Number(expected.slice(8, 10))} \\w+( \\d{4})? +${time} `));
    }
  }
});

const READ_ICALENDAR = `
import json, sys, icalendar
calendar = icalendar.Calendar.from_ical(sys.stdin.buffer.read())
events = calendar.walk("VEVENT")
assert not any(part.errors for part in calendar.walk())
print(json.dumps([
    {"uid": e["UID"], "summary": e["SUMMARY"], "start": e.decoded("DTSTART").isoformat(),
     "stamp": e.decoded("DTSTAMP").isoformat()} for e in events]))`;

test('an outside parser reads every deadline from due --ics', async (t) => {
  const { sandbox, succeed } = await learner(t);
  const { bytes, stdout } = await succeed(['due', '--ics']);
  const events = JSON.parse(await output(PYTHON, ['-c', READ_ICALENDAR], { input: bytes }));
  const expected = (await sandbox.truth()).deadlines.map(
    (it) => `${it.day ?? it.due.replace('Z', '+00:00')} ${it.title} (${it.course})`,
  );
  const read = events.map((event) => `${event.start} ${event.summary.replace(/^Closes: /, '')}`);
  assert.deepEqual(read.sort(), expected.sort());
  assert.equal(new Set(events.map((event) => event.uid)).size, events.length);
  for (const line of stdout.split('\r\n'))
    assert.ok(Buffer.byteLength(line) <= 75 && !line.includes('\n'), line);
});

test('courses lists current ones first, and no command fetches one that cannot be entered', async (t) => {
  const { sandbox, json, succeed } = await learner(t);
  const [{ items }, truth] = [await json('courses'), await sandbox.truth()];
  const byId = (courses) => courses.map(({ id, name, code, state }) => [id, name, code, state]).sort();
  assert.deepEqual(byId(items), byId(truth.courses));
  assert.deepEqual([...new Set(items.map((course) => course.state))], ['current', 'upcoming', 'ended']);
  assert.match((await succeed(['courses'])).stdout, /^Current\n {2}6606 +BIOL-1010 +Cell Biology\n/);

  for (const command of ['due', 'grades', 'news']) await succeed([command]);
  const asked = (await sandbox.state()).recent.flatMap(
    ({ path }) => /\/le\/[\d.]+\/(\d+)\//.exec(path)?.[1] ?? [],
  );
  const open = truth.courses.filter((course) => course.open).map((course) => String(course.id));
  assert.deepEqual(new Set(asked), new Set([...open, ORGANISATION]));
});

test('grades and news come with their feedback and attachments, as plain text', async (t) => {
  const { json, succeed } = await learner(t);
  const grades = await json('grades');
  const lab = grades.items.find((grade) => grade.name === 'Lab report 2: Microscopy');
  assert.deepEqual([lab.course, lab.points, lab.out_of, grades.unavailable], ['Cell Biology', 18.5, 20, []]);
  assert.equal(
    lab.feedback,
    'A clear method and careful drawings. Next time, give every figure a scale bar.',
  );
  assert.match((await succeed(['grades'])).stdout, /Lab report 2: Microscopy\n +A clear method/);

  const { items } = await json('news');
  assert.equal(items.filter((item) => item.course === 'Campus Bulletin').length, 467);
  assert.deepEqual(
    [items[0].title, items[0].attachments[0].name],
    ['Midterm study guide is up', 'Midterm study guide.pdf'],
  );
  const { stdout, stderr } = await succeed(['news']);
  assert.match(
    stdout,
    /^Midterm study guide is up\n {2}Cell Biology, [^]*?Attached: Midterm study guide.pdf\n/,
  );
  assert.match(stderr, new RegExp(`latest 10 of ${items.length}`));
});

test('a failing course is named, and the rest still shows', async (t) => {
  const { sandbox, json, succeed } = await learner(t);
  await sandbox.control({ fail: { status: 500, path: '/6607/' } });
  const [due, { deadlines }] = [await json('due'), await sandbox.truth()];
  assert.deepEqual(contract(due.items), contract(deadlines.filter((it) => it.course_id !== 6607)));
  const failed = due.unavailable.filter((it) => it.course_id === 6607).map((it) => it.source);
  assert.deepEqual(failed, ['assignments', 'quizzes', 'discussions']);
  assert.match((await succeed(['grades'])).stderr, /Unknown: Linear Algebra, grades\. .*500/);
});

test('“nothing is due” is said only when every source has answered', async (t) => {
  const { sandbox, succeed } = await learner(t);
  await sandbox.control({ load: { courses: 1, items: 0 } });
  assert.equal((await succeed(['due'])).stderr, 'Nothing is due.\n');
  await sandbox.control({ fail: { status: 403, path: '/quizzes/' } });
  assert.match(
    (await succeed(['due'])).stderr,
    /^Nothing was found in the sources that could be read\.\nUnknown/,
  );
});

test('with the server gone, what was fetched is shown with its age, and nothing else is', async (t) => {
  const { sandbox, json, valence } = await learner(t);
  const fresh = await json('due');
  await sandbox.stop();
  const { stdout, stderr } = await valence(['due', '--json']);
  assert.deepEqual([JSON.parse(stdout), fresh.cached], [{ ...fresh, cached: true }, false]);
  assert.match(stderr, /Showing what was fetched on /);
  const news = await valence(['news']);
  assert.deepEqual([news.status, news.stdout], [1, '']);
});

test('after refresh, every list can be shown without a call', async (t) => {
  const { sandbox, succeed } = await learner(t);
  assert.equal((await succeed(['refresh'])).stdout, 'Courses fetched: 10.\n');
  await sandbox.control({ reset_counters: true });
  for (const command of ['courses', 'due', 'grades', 'news']) {
    assert.ok(JSON.parse((await succeed([command, '--offline', '--json'])).stdout).items.length > 5, command);
  }
  assert.equal((await sandbox.state()).calls, 0);
});

test('a revoked token asks for a sign-in', async (t) => {
  const { sandbox, succeed, valence } = await learner(t);
  await succeed(['due']);
  await sandbox.control({ revoke_tokens: true });
  for (const args of [['courses'], ['due'], ['grades'], ['news'], ['sync', 'files']]) {
    const { status, stdout } = await valence(args);
    assert.deepEqual([status, stdout], [3, ''], args[0]);
  }
});

test('a large term arrives whole, with at most 8 calls in flight', async (t) => {
  const { sandbox, json } = await learner(t);
  await sandbox.control({ load: { courses: 12, items: 120 }, latency_ms: 20 });
  assert.deepEqual(contract((await json('due')).items), contract((await sandbox.truth()).deadlines));
  const { peak_in_flight: peak } = await sandbox.state();
  assert.ok(peak > 1 && peak <= 8, `${peak} in flight`);
});
