// Feeds that are refused, damaged, misdirected or too large.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, filesHolding, json, succeeds } from '../support/checks.js';
import { calendarOf, serveFeed, TOKEN } from '../support/feeds.js';
import { serve } from '../support/servers.js';

/** An account whose feeds are answered by `feed.answer`, which is given the reply and the request's address. */
async function start(t) {
  const [account, feed] = [await newAccount(t), {}];
  const link = await serveFeed(t, (request, reply) => feed.answer(reply, request.url));
  Object.assign(account.env, { VALENCE_FEED_URL: link, VALENCE_LOG: 'trace' });
  return { account, feed, link, due: (...args) => account.valence(['due', '--json', ...args]) };
}

test('no failure of the calendar erases what was known, or passes the link on', async (t) => {
  const { account, feed, link, due } = await start(t);
  const good = calendarOf(6, (quiz) => `Quiz ${quiz}${quiz ? ` ${link}` : ''}`);
  feed.answer = (reply) => reply.end(good);
  const { items } = await json(due());
  assert.equal(items.length, 2);

  let strayed = 0;
  const other = await serve(t, (_, reply) => reply.end(`${(strayed += 1)}`));
  const redirect = (location) => (reply) => reply.writeHead(302, { location }).end();
  const tooMany = `BEGIN:VCALENDAR\n${'BEGIN:VEVENT\nEND:VEVENT\n'.repeat(100_001)}END:VCALENDAR\n`;
  const dead = /does not accept the calendar link/;
  for (const [answer, status, why] of [
    ...[401, 403, 404].map((code) => [(reply) => reply.writeHead(code).end(link), 3, dead]),
    [(reply) => reply.end(`<html><form action="${link}">Log in</form></html>`), 3, dead],
    [redirect(`/d2l/login?target=${encodeURIComponent(link)}`), 3, dead],
    [redirect(`${other.url}/sso?next=${encodeURIComponent(link)}`), 3, dead],
    [(reply) => reply.writeHead(500).end(link), 1, /HTTP 500/],
    [(reply) => reply.end(good.slice(0, good.length / 2)), 1, /cut off/],
    [(reply) => reply.end(), 1, /cut off/],
    [(reply) => reply.writeHead(200, { 'content-length': 1e9 }).write('BEGIN'), 1, /limit of 64 MB/],
    [(reply) => reply.write(good, () => reply.end(Buffer.alloc(65 << 20))), 1, /limit of 64 MB/],
    [(reply) => reply.end(tooMany), 1, /limit of 100000 events/],
  ]) {
    feed.answer = answer;
    assert.ok(!(await fails(due(), status, why)).stderr.includes(TOKEN));
  }
  assert.deepEqual((await json(due('--offline'))).items, items);
  assert.deepEqual([strayed, filesHolding(account.home, [TOKEN])], [0, []]);
});

test('a calendar is the same after a redirect, and in another encoding or with other line ends', async (t) => {
  const { feed, due } = await start(t);
  const good = calendarOf(6, (quiz) => `Dictée ${quiz}`);
  for (const body of [
    Buffer.from(good, 'latin1'),
    Buffer.from(`\ufeff${good}`, 'utf16le'),
    `\ufeff${good.replaceAll('\r', '')}`,
  ]) {
    feed.answer = (reply, address) =>
      address === '/moved' ? reply.end(body) : reply.writeHead(301, { location: '/moved' }).end();
    assert.deepEqual(
      (await json(due())).items.map((item) => item.title),
      ['Dictée 0', 'Dictée 1'],
    );
  }
  // A course that leaves the calendar may still want its work.
  feed.answer = (reply) => reply.end(calendarOf(3, (quiz) => `Dictée ${quiz}`));
  const { items, unavailable } = await json(due());
  assert.equal(items.length, 2);
  assert.deepEqual(
    unavailable.map((gap) => [gap.course_id, gap.source]),
    [[7001, 'calendar']],
  );
});

test('one course’s announcements fail alone, and a dead announcements link costs no deadline', async (t) => {
  const { account, feed, link, due } = await start(t);
  account.env.VALENCE_NEWS_URL = new URL(
    `/d2l/le/news/rss/6605/consolidated?token=${TOKEN}&ou=6605`,
    link,
  ).href;
  const item = (guid) => `<item><title>News ${guid}</title><guid>${guid}</guid></item>`;
  const rss = (...guids) =>
    `<rss version="2.0"><channel><title>Example</title>${guids.map(item).join('')}</channel></rss>`;
  const answerWith = (events, news) => (reply, address) => {
    const body = address.includes('.ics') ? calendarOf(events) : news[/rss\/(\d+)/.exec(address)[1]];
    reply.writeHead(body ? 200 : 403).end(body);
  };
  feed.answer = answerWith(6, { 6605: rss('1-6605', '2-7000'), 7000: rss('2-7000') });
  const news = (...args) => account.valence(['news', '--json', ...args]);
  const { items, unavailable } = await json(news());
  assert.deepEqual(items.map((it) => `${it.course}: ${it.title}`).sort(), [
    'Course 7000: News 2-7000',
    'Example: News 1-6605',
  ]);
  assert.deepEqual(
    unavailable.map((gap) => gap.course_id),
    [7001],
  );

  feed.answer = answerWith(9, {});
  await fails(news(), 3, /does not accept the announcements link/);
  assert.deepEqual((await json(news('--offline'))).items, items);
  assert.equal((await json(due('--offline'))).items.length, 3);
  await succeeds(due());
});

test('a calendar of 20,000 events gives every deadline', async (t) => {
  const { feed, due } = await start(t);
  feed.answer = (reply) => reply.end(calendarOf(20_000));
  assert.equal((await json(due())).items.length, 6667);
});

test('a date that moves in the calendar is one notice', async (t) => {
  const { account, feed } = await start(t);
  const watch = async () =>
    (await succeeds(account.valence(['watch', '--once', '--json', '--before', '1m']))).stdout;
  feed.answer = (reply) => reply.end(calendarOf(3));
  assert.equal(await watch(), '');
  feed.answer = (reply) => reply.end(calendarOf(3).replaceAll('T225900Z', 'T120000Z'));
  assert.deepEqual(JSON.parse(await watch()), { kind: 'moved', course: 'Course 7000', title: 'Quiz 0' });
});
