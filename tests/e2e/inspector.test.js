import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { har as validateHar } from 'har-validator';
import { openCampus, sendFromConsole } from '../support/campus.js';
import { json, profiles, succeeds, WHOAMI } from '../support/checks.js';
import { until } from '../support/programs.js';
import { addProfile, sign, signIn } from '../support/sandbox.js';
import { openWindow } from '../support/window.js';

const ENTRY = '[aria-label=Entry]';
const LIST = '[aria-label=History]';

test('the inspector', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  const { user_key: userKey } = JSON.parse((await account.secrets()).find((entry) => entry.startsWith('{')));

  /** Checks that the base string on show, signed here, gives the signatures on show. Returns its time. */
  async function recompute() {
    const base = await window.text('[aria-label="Base string"] pre');
    const shown = await window.text('[aria-label=Parameters]');
    const value = (name) => new RegExp(`^${name}\\s+(\\S+)`, 'm').exec(shown)[1];
    assert.match(base, new RegExp(`^GET&/d2l/api/lp/[\\d.]+/users/whoami&${value('x_t')}$`));
    assert.deepEqual([value('x_c'), value('x_d')], [sign(sandbox.app_key, base), sign(userKey, base)]);
    assert.match(shown, /App Key's signature[^]*User Key's signature/);
    return Number(value('x_t'));
  }

  await t.test('shows the refusal, the correction and the retry when the clock is an hour off', async () => {
    await window.sees('Updated');
    await window.go('Console');
    await sandbox.control({ clock_offset: 3600 });
    await sendFromConsole(window, WHOAMI, '"UniqueName"');
    await window.click('Inspect', 'main');
    await window.sees(/A retry, signed again with the corrected clock[^]*correction of \+3[56]\d\d s/, ENTRY);
    await window.sees(/403[^]*200[^]*Retry, clock corrected/, '[aria-label=Timeline]');
    await window.sees('x-rate-limit-remaining', ENTRY);
    const retried = await recompute();

    await window.click('403', '[aria-label=Timeline]');
    await window.sees(/ahead of this computer's[^]*Timestamp out of range/, ENTRY);
    assert.ok(Math.abs(retried - (await recompute()) - 3600) < 60);
    await window.audit('inspector');
  });

  await t.test('sends again, and broken on purpose', async () => {
    await window.click('Send again');
    await window.sees('The server answered 200');
    const answers = {
      'Stale time': /signed for an hour ago[^]*Timestamp out of range/,
      'Wrong signature in x_d': /x_d was changed[^]*Invalid token/i,
      'Leave out x_c': /403[^]*x_c was left out/,
    };
    for (const [fault, answer] of Object.entries(answers)) {
      await window.click('Send broken');
      await window.click(fault);
      if (fault === 'Stale time') await window.audit('inspector-break');
      await window.click('Send');
      await window.sees(answer, ENTRY);
    }
    await window.sees('Sam Sandbox', 'nav');
  });

  await t.test('shows a sign-in as the specification’s steps', async () => {
    await window.choose('Show', 'Sign-ins');
    await window.click('Callback verified', LIST);
    await window.sees(/Step 1–2[^]*Step 7[^]*whoami[^]*Step 8–11/, '[aria-label=Timeline]');
    const shown = await window.sees('User Key (tokenKey), which is never shown', ENTRY);
    assert.ok(!shown.includes(userKey));
    await window.audit('inspector-sign-in');
    await window.choose('Show', 'Everything');
  });

  await t.test('copies a curl command that runs as it is, with the body arriving as text', async () => {
    const body = JSON.stringify({ Text: `it's "$(touch ran)" \`touch ran\` \\ $HOME !! é` }, null, 2);
    await succeeds(account.valence(['api', '/d2l/api/sandbox/echo?a=[1]&b={2}', '-d', body]));
    await window.fill('Filter the history', 'post ECHO');
    await window.sees('1 entry', LIST);
    await window.click('echo', LIST);
    await window.sees('POST', `${ENTRY} h2`);
    await window.click('Copy as curl');
    await window.sees('works for a few minutes');
    const echo = await json(account.run('sh', ['-c', await window.clipboard()]));
    assert.deepEqual([echo.Body, echo.User, echo.Query], [body, 'learner', { a: '[1]', b: '{2}' }]);
    assert.ok(!existsSync(join(account.home, 'ran')));
    await window.fill('Filter the history', '');
  });

  await t.test(
    'exports HAR that a validator accepts, with signatures blank unless they are asked for',
    async () => {
      for (const keep of [false, true]) {
        const file = join(account.home, `${keep}.har`);
        await window.click('Export the list');
        if (keep) await window.click('Keep the signatures');
        else await window.audit('inspector-export');
        await window.click('Choose where to save');
        await window.answerFileDialog('Export as HAR', file);
        await window.sees(`Saved ${file}`);
        const text = readFileSync(file, 'utf8');
        assert.ok((await validateHar(JSON.parse(text))).log.entries.length > 10);
        assert.equal(/x_[cd]=[\w-]/.test(text), keep);
      }
    },
  );

  await t.test('lists a call while it is under way, in any process, until it ends', async () => {
    const stalled = account.startValence(['api', '/d2l/api/sandbox/stall']);
    await window.sees(/GET[^]*sandbox\/stall[^]*Under way/, '[aria-label="Under way"]');
    await window.sees('1 under way', LIST);
    await window.screenshot('inspector-under-way');
    assert.deepEqual(await window.violations(), []);
    await stalled.stop('SIGINT');
    await window.seesNo('nder way', LIST);
  });

  await t.test('counts pages as they arrive', async (t) => {
    t.after(() => sandbox.control({ latency_ms: 0 }));
    await window.go('Console');
    await sandbox.control({ latency_ms: 300 });
    await window.click('All pages');
    await sendFromConsole(
      window,
      '/d2l/api/sandbox/items/next/?count=50000',
      /(\d+)00 items from \1 pages so far/,
    );
    await window.screenshot('console-pages');
    await window.click('Cancel');
  });

  await t.test('shows one profile’s entries', async () => {
    await addProfile(account, sandbox, 'Other');
    await signIn(account, 'learner2');
    await succeeds(account.valence(['api', '/d2l/api/sandbox/echo/other']));
    await succeeds(account.valence(['api', '/d2l/api/sandbox/echo/campus', '--profile', 'Campus']));
    await window.invoke('profile_use', { id: (await profiles(account))[0].id });
    await window.go('Inspector');
    await window.fill('Filter the history', 'get echo');
    const listed = {
      Other: /^(?![^]*campus)[^]*echo\/other[^]*1 entry/,
      Campus: /^(?![^]*other)[^]*echo\/campus[^]*1 entry/,
      'All profiles': /echo\/campus[^]*echo\/other[^]*2 entries/,
    };
    for (const [profile, entries] of Object.entries(listed)) {
      await window.choose('Profile', profile, 'main');
      await window.sees(entries, LIST);
    }
    await window.fill('Filter the history', '');
    await window.audit('inspector-profiles');
  });

  await t.test('keeps the newest 5,000 across a restart, draws a screenful, and can be cleared', async () => {
    await sandbox.control({ rate_limit: null });
    const pages = '/d2l/api/sandbox/items/numbered/?count=5100&pageSize=1';
    await succeeds(account.valence(['api', '--paginate', pages]));
    await window.sees(/5,?000 entries/, LIST);
    await window.quit();
    const began = Date.now();
    const restarted = await openWindow(account);
    await until('the launch’s refresh, which would add entries', async () => {
      const { updated } = await json(account.valence(['due', '--json', '--offline']));
      return Date.parse(updated) >= began;
    });
    await restarted.go('Inspector');
    await restarted.sees(/5,?000 entries/, LIST);
    assert.ok((await restarted.texts('[role=option]')).length < 100);
    await restarted.run(() => document.querySelector('[role=listbox]').focus());
    await restarted.press('End');
    await restarted.sees('numbered', '[aria-posinset="5000"][aria-selected=true]');
    await restarted.click('Clear');
    await restarted.sees('Clear the history?');
    await restarted.click('Clear');
    await restarted.sees('Nothing has been sent yet');
  });
});
