// `valence due` on a calendar feed of 20,000 events: beside a tenth of it, and beside Python's icalendar.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { newAccount } from '../support/account.js';
import { succeeds } from '../support/checks.js';
import { calendarOf, serveFeed } from '../support/feeds.js';
import { PYTHON } from '../support/programs.js';
import { inTurns } from './turns.js';

const EVENTS = 20_000;
const PARSE = `import sys, urllib.request, icalendar
print(len(icalendar.Calendar.from_ical(urllib.request.urlopen(sys.argv[1]).read()).walk("VEVENT")))`;

async function timed(run) {
  const began = performance.now();
  const { stdout } = await succeeds(run());
  return [performance.now() - began, JSON.parse(stdout)];
}

export async function measure(t) {
  const account = await newAccount(t);
  const linkTo = (body) => serveFeed(t, (_, reply) => reply.end(body));
  const [whole, tenth] = [await linkTo(calendarOf(EVENTS)), await linkTo(calendarOf(EVENTS / 10))];
  async function due(link, events) {
    rmSync(account.data, { recursive: true, force: true });
    const [ms, { items }] = await timed(() =>
      account.valence(['due', '--json'], { env: { VALENCE_FEED_URL: link } }),
    );
    assert.equal(items.length, Math.ceil(events / 3));
    return ms;
  }
  async function parse() {
    const [ms, events] = await timed(() => account.run(PYTHON, ['-c', PARSE, whole]));
    assert.equal(events, EVENTS);
    return ms;
  }
  const [ours, small, python] = await inTurns(
    3,
    () => due(whole, EVENTS),
    () => due(tenth, EVENTS / 10),
    parse,
  );
  const row = { figure: '`valence due` on a feed of 20,000 events', ours, unit: 'ms' };
  return [
    { ...row, peer: small, peerName: '2,000 events', target: { atMost: 12 } },
    { ...row, peer: python, peerName: "Python's icalendar, parsing only", target: { atMost: 1 } },
  ];
}
