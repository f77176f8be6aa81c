// Profiles of links alone, against the sandbox's feeds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, filesHolding, json, profiles, succeeds, WHOAMI } from '../support/checks.js';
import { linksOf, tokensOf } from '../support/feeds.js';
import { output, PYTHON, until } from '../support/programs.js';
import { startSandbox } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';

const ADD = ['profile', 'add', 'Campus', '--feed'];
const titles = ({ items }) => items.map((item) => item.title);

async function start(t, options) {
  const [account, sandbox] = await Promise.all([newAccount(t, options), startSandbox(t)]);
  return { account, sandbox, env: await linksOf(sandbox) };
}

test('a calendar link gives the API’s deadlines, as far as they are in the calendar', async (t) => {
  const { account, sandbox, env } = await start(t);
  const feed = await json(account.valence(['due', '--json'], { env }));
  // VALENCE_HOST outranks a link.
  const api = await json(account.valence(['due', '--json'], { env: { ...env, ...sandbox.env() } }));
  assert.deepEqual([feed.unavailable, api.limits], [[], undefined]);
  assert.match(feed.limits, /only what instructors put in the calendar/);

  const row = (item) => [item.course_id, item.course, item.title, item.due].join(' | ');
  const [known, found] = [api, feed].map(({ items }) => items.map(row));
  assert.deepEqual(
    found.filter((item) => !known.includes(item)),
    [],
  );
  assert.ok(feed.items.every((item) => item.status === 'unknown'));
  const count = (title) => titles(feed).filter((other) => other === title).length;
  assert.deepEqual(['Lab report 3: Osmosis', 'Map quiz', 'Field notes'].map(count), [1, 1, 3]);
  const lab = ({ items }) => items.find((item) => item.title === 'Lab report 3: Osmosis');
  assert.deepEqual([lab(feed).kind, lab(feed).id], ['assignment', lab(api).id]);

  const one = { VALENCE_FEED_URL: ` "${env.VALENCE_FEED_URL.replace('http:', 'webcal:')}&feedOU=6608"\r\n` };
  const { items, limits } = await json(account.valence(['due', '--json'], { env: one }));
  assert.deepEqual(
    items,
    feed.items.filter((item) => item.course_id === 6608),
  );
  assert.match(limits, /one course only/);
  const empty = await succeeds(
    account.valence(['due'], { env: { VALENCE_FEED_URL: `${env.VALENCE_FEED_URL}&feedOU=6607` } }),
  );
  assert.match(empty.stderr, /Nothing was found in the feed/);
});

test('Python’s icalendar reads the sandbox’s feed, and finds the dates that we do', async (t) => {
  const { account, env } = await start(t);
  const script = `import json, sys, urllib.request, icalendar
from dateutil.rrule import rrulestr
calendar = icalendar.Calendar.from_ical(urllib.request.urlopen(sys.argv[1]).read())
assert not [part.errors for part in calendar.walk() if part.errors]
def starts(event):
    rule = event.get("RRULE")
    return rrulestr(rule.to_ical().decode(), dtstart=event.start) if rule else [event.start]
print(json.dumps([[event["SUMMARY"], start.isoformat()] for event in calendar.events for start in starts(event)]))`;
  const events = JSON.parse(await output(PYTHON, ['-c', script, env.VALENCE_FEED_URL]));
  const { items } = await json(account.valence(['due', '--json'], { env }));
  const wanted = events.filter(([summary]) => summary.endsWith(' - Due') || summary === 'Field notes');
  assert.ok(wanted.length > 6, `${wanted.length} events`);
  for (const [summary, start] of wanted) {
    const isIt = (item) =>
      item.title === summary.replace(/ - Due$/, '') && Date.parse(item.due) === Date.parse(start);
    assert.equal(items.filter(isIt).length, 1, `${summary} at ${start}`);
  }
});

test('one announcements link serves every course, its own among them', async (t) => {
  const { account, sandbox, env } = await start(t);
  // Linear Algebra has nothing in the calendar.
  env.VALENCE_NEWS_URL = env.VALENCE_NEWS_URL.replaceAll('6606', '6607');
  const news = await json(account.valence(['news', '--json'], { env }));
  const courses = (await json(account.valence(['courses', '--json'], { env }))).items.map((it) => it.id);
  assert.ok(
    [6606, 6607, 6608].every((id) => courses.includes(id)),
    `${courses}`,
  );
  const api = await json(account.valence(['news', '--json'], { env: sandbox.env() }));
  const rows = (items) => items.map((item) => `${item.course} | ${item.title}`).sort();
  assert.deepEqual(rows(news.items), rows(api.items.filter((item) => courses.includes(item.course_id))));
  assert.deepEqual(news.unavailable, []);

  const { VALENCE_FEED_URL } = env;
  await fails(
    account.valence(['news'], { env: { VALENCE_FEED_URL } }),
    1,
    /link of their own.*RSS.*VALENCE_NEWS_URL/,
  );
});

test('what needs more than links says so, with a message for an administrator', async (t) => {
  const { account, env } = await start(t);
  for (const args of [
    ['grades'],
    ['grades', '--offline', '--json'],
    ['standing'],
    ['sync', 'mirror'],
    ['api', WHOAMI],
    ['login', '--no-browser'],
    ['profile', 'export'],
  ]) {
    const { stdout } = await fails(
      account.valence(args, { env }),
      1,
      /has links alone[^]*help desk[^]*Manage Extensibility/,
    );
    assert.equal(stdout, '');
  }
});

test('a paste that is not the link gets directions, and is never shown', async (t) => {
  const { account, sandbox, env } = await start(t, { keychain: true });
  const { VALENCE_FEED_URL: calendar, VALENCE_NEWS_URL: news } = env;
  for (const [VALENCE_FEED_URL, VALENCE_NEWS_URL, status, why] of [
    [`${sandbox.url}/d2l/le/calendar/6606`, '', 2, /address of a page.*Enable Calendar Feeds/],
    ['my calendar', '', 2, /not the calendar link.*Subscribe/],
    [calendar.split('?')[0], '', 2, /cut short/],
    [news, '', 2, /is the announcements link/],
    [`${calendar}\n${news}`, '', 2, /more than one link/],
    [calendar + 'a'.repeat(9000), '', 2, /limit/],
    [calendar, `${sandbox.url}/d2l/home/6606`, 2, /address of a page.*RSS/],
    [calendar, news.replace('127.0.0.1', 'localhost'), 2, /different sites/],
    [`${calendar}x`, '', 3, /does not accept the calendar link/],
    [calendar, news.replace('token=', 'token=x'), 3, /does not accept the announcements link/],
  ]) {
    const { stderr } = await fails(
      account.valence(ADD, { env: { VALENCE_FEED_URL, VALENCE_NEWS_URL } }),
      status,
      why,
    );
    assert.ok(
      tokensOf(env).every((token) => !stderr.includes(token)),
      stderr,
    );
  }
  await fails(account.valence(ADD), 2, /Put it in VALENCE_FEED_URL/);
  assert.deepEqual([await profiles(account), await account.secrets()], [[], []]);

  const bare = await newAccount(t);
  await fails(bare.valence(ADD, { env }), 1, /calendar link could not be saved.*set VALENCE_FEED_URL/);
  assert.deepEqual(await profiles(bare), []);
});

test('links live in the keychain alone, and a dead one is replaced with nothing lost', async (t) => {
  const { account, sandbox, env } = await start(t, { keychain: true });
  account.env.VALENCE_LOG = 'trace';
  let shown = '';
  async function valence(args, options) {
    const result = await account.valence(args, options);
    shown += result.stdout + result.stderr;
    return result;
  }
  const adding = onTerminal(account, ADD);
  await adding.shows(/Calendar link: /);
  await until('the prompt to hide typing', adding.hidesTyping);
  adding.type(`${env.VALENCE_FEED_URL}\n`);
  await adding.shows(/Announcements link/);
  await until('the prompt to hide typing', adding.hidesTyping);
  adding.type(`${env.VALENCE_NEWS_URL}\n`);
  shown += (await succeeds(adding.ended)).stdout;
  assert.deepEqual((await profiles(account))[0].connection, { kind: 'links', news: true, one_course: false });

  await succeeds(valence(['refresh']));
  await succeeds(valence(['task', 'add', 'Buy goggles', '--due', '2099-01-01', '--course', 'Cell Biology']));
  const before = await json(valence(['due', '--json']));
  assert.ok(titles(before).includes('Buy goggles'));
  assert.match((await succeeds(valence(['due', '--ics']))).stdout, /SUMMARY:.*Map quiz/);
  const health = async () =>
    JSON.parse((await valence(['doctor', '--json'])).stdout).map((it) => `${it.name} ${it.health}`);
  assert.deepEqual(
    await health(),
    ['Host', 'TLS', 'Clock', 'Keychain', 'Calendar', 'News'].map((it) => `${it} ok`),
  );

  await sandbox.control({ reset_links: true });
  await fails(valence(['due']), 3, /does not accept the calendar link.*profile add NAME --feed/);
  assert.deepEqual((await health()).slice(-2), ['Calendar failed', 'News not_checked']);
  assert.deepEqual((await json(valence(['due', '--json', '--offline']))).items, before.items);

  // The announcements link died too, so it is dropped. What it gave stays.
  const renewed = await linksOf(sandbox);
  const { stderr } = await succeeds(valence(ADD, { env: { VALENCE_FEED_URL: renewed.VALENCE_FEED_URL } }));
  assert.match(stderr, /warning: .*announcements link[^]*Updated “Campus”/);
  assert.deepEqual((await json(valence(['due', '--json']))).items, before.items);
  await succeeds(valence(ADD, { env: { VALENCE_NEWS_URL: renewed.VALENCE_NEWS_URL } }));
  assert.ok(
    titles(await json(valence(['news', '--json', '--offline']))).includes('Midterm study guide is up'),
  );
  await sandbox.stop();
  assert.equal((await json(valence(['due', '--json']))).cached, true);

  const tokens = [...tokensOf(env), ...tokensOf(renewed)];
  assert.deepEqual(filesHolding(account.home, tokens), []);
  assert.deepEqual(
    tokens.filter((token) => shown.includes(token)),
    [],
  );
  const [entry, ...others] = await account.secrets();
  assert.deepEqual([Object.values(JSON.parse(entry)), others], [Object.values(renewed), []]);

  await succeeds(valence(['logout']));
  assert.deepEqual(await account.secrets(), []);
  await fails(valence(['due']), 3, /has no calendar link/);
  await succeeds(valence(['profile', 'remove', 'Campus']));
});

test('the watcher reminds, tells of news, and asks once for a new link', async (t) => {
  const { account, sandbox, env } = await start(t);
  const watch = () => account.valence(['watch', '--once', '--json', '--before', '7d'], { env });
  const notices = ({ stdout }) =>
    stdout
      .split('\n')
      .filter(Boolean)
      .map(JSON.parse)
      .map((it) => `${it.kind}: ${it.title}`);
  const first = notices(await succeeds(watch()));
  assert.ok(first.includes('due: Essay outline') && first.every((it) => it.startsWith('due')), `${first}`);
  await sandbox.control({ post_news: { title: 'Room change', course_id: 6608 } });
  assert.deepEqual(notices(await succeeds(watch())), ['news: Room change']);

  await sandbox.control({ reset_links: true });
  assert.deepEqual(notices(await fails(watch(), 3, /calendar link/)), [
    'sign-in: Paste a new link for VALENCE_FEED_URL',
  ]);
  assert.deepEqual(notices(await fails(watch(), 3, /calendar link/)), []);
});
