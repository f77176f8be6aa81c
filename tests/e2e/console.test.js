import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { openCampus, sendFromConsole } from '../support/campus.js';
import { sql, WHOAMI } from '../support/checks.js';
import { until } from '../support/programs.js';
import { openWindow } from '../support/window.js';

const RESPONSE = '[aria-label=Response]';
const TESTING = '/d2l/api/sandbox';

test('the console', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  const send = (path, expected) => sendFromConsole(window, path, expected);
  const find = async (text, expected) => {
    await window.fill('Find in the response', text);
    return window.sees(expected, RESPONSE);
  };
  await window.go('Console');
  await window.audit('console-empty');

  await t.test('a route is found, given its version and parameters, sent, folded and searched', async () => {
    assert.ok((await window.texts('[aria-label=Routes] button')).length >= 40);
    await window.fill('Search routes', ' LIST  assignments');
    await window.click('List assignments');
    await window.sees('LE 1.100');
    const course = await window.value('orgUnitId');
    await window.fill('orgUnitId', '');
    await window.click('Send');
    await window.sees('Give a value for orgUnitId', RESPONSE);
    await window.fill('orgUnitId', course);
    await window.click('Send');
    await window.sees(/200\s+\d+ ms · [\d.]+ KB[^]*"CategoryId"/, RESPONSE);
    assert.equal((await sandbox.state()).recent.at(-1).path, `/d2l/api/le/1.100/${course}/dropbox/folders/`);
    await window.fill('Search routes', '');

    await window.click('Fold all');
    await window.seesNo('"CategoryId"', RESPONSE);
    await window.sees('{ … },', RESPONSE);
    await find('duedate', /1 of \d+[^]*"DueDate"/);
    await window.audit('console');
    await window.click('Headers');
    await window.sees(/content-type\s+application\/json/, RESPONSE);
    await window.audit('console-headers');
    await window.click('Response');
  });

  await t.test('all three kinds of paging are followed', async () => {
    await window.click('All pages');
    for (const [style, count] of Object.entries({ bookmark: 250, next: 350, numbered: 450 })) {
      const query = `count=${count}${style === 'numbered' ? '&pageSize=100' : ''}`;
      await send(`${TESTING}/items/${style}/?${query}`, `${count} items from`);
    }
    await window.click('All pages');
  });

  await t.test('a query, a body and a file arrive as they were given, as the user or the app', async () => {
    const file = join(account.home, 'essay.bin');
    writeFileSync(file, Buffer.from([0, 255, 13, 10, 45, 45]));
    await window.choose('Method', 'POST');
    await window.choose('Send as', 'As the app alone');
    await window.click('Add a query parameter');
    await window.fill('Name of parameter 1', 'q');
    await window.fill('Value of q', 'a&b=<i>c</i> +é');
    await window.click('Body');
    await window.fill('JSON body', '{"Text": "hi"}');
    await window.click('Attach a file');
    await window.answerFileDialog('Attach a file', file);
    await window.sees('essay.bin');
    await send(`${TESTING}/echo`, '"POST"');
    await window.click('Copy');
    await window.sees('Copied');
    const echo = JSON.parse(await window.clipboard());
    assert.deepEqual([echo.Query, echo.User], [{ q: 'a&b=<i>c</i> +é' }, null]);
    assert.match(echo.Headers['content-type'], /^multipart\/mixed/);
    assert.equal(echo.Parts[0].Text, '{"Text": "hi"}');
    assert.equal(echo.Parts[1].Sha256, createHash('sha256').update(readFileSync(file)).digest('hex'));
    await window.audit('console-body');
    await window.click('Remove the attachment');
    await window.choose('Send as', 'As the user');
  });

  await t.test('a mistake or a bad reply gets a clear result, and what was typed is kept', async () => {
    await window.fill('JSON body', '{"Text": "hi",}');
    await send(`${TESTING}/echo`, /not valid JSON.*line 1/);
    await window.audit('console-mistake');
    await window.choose('Method', 'GET');
    await send('https://elsewhere.example/d2l/api/versions/', `Only addresses on ${sandbox.url} are signed`);
    await send('/d2l/api/lp/{lp}/no/such/route', /404[^]*Not found: no such item, or the route/);
    await send(`${TESTING}/html-error`, /500[^]*<!doctype html/i);
    await send(`${TESTING}/bytes?size=2000`, 'The body is binary');
    await send(`${TESTING}/cut-off`, 'cut off');
    await window.audit('console-problem');
    await window.go('Today');
    await window.go('Console');
    assert.equal(await window.value('Path'), `${TESTING}/cut-off`);
    assert.equal(await window.value('JSON body'), '{"Text": "hi",}');
  });

  await t.test('a stalled call can be cancelled', async () => {
    await send(`${TESTING}/stall`, 'Sending');
    await window.click('Cancel');
    await send(WHOAMI, '"UniqueName"');
  });

  await t.test('a response is saved to a file, afterwards or as it arrives', async () => {
    const [later, direct] = ['later.bin', 'direct.bin'].map((name) => join(account.home, name));
    await send(`${TESTING}/bytes?size=3000`, 'The body is binary');
    await window.click('Save as');
    await window.answerFileDialog('Save the response', later);
    await window.sees(`Saved ${later}`);
    await window.click('Send, and save the response to a file');
    await window.answerFileDialog('Save the response', direct);
    await window.sees('Saved to a file');
    const expected = Buffer.from(Array.from({ length: 3000 }, (_, index) => index % 251));
    assert.deepEqual([readFileSync(later), readFileSync(direct)], [expected, expected]);
  });

  await t.test('a 20 MB response is drawn a screenful at a time, to its last line', async () => {
    await send(`${TESTING}/json?size=20000000`, /20\.\d MB[^]*"Id"/);
    await window.run(() => document.querySelector('[role=tree]').focus());
    await window.press('End');
    await window.sees(/^\d{6,}\s+[\]}]\s*$/, '[role=treeitem][aria-selected=true]');
    assert.ok((await window.texts('[role=treeitem]')).length < 100);
    await find('"Id": 54321,', /1 of 1[^]*"Id": 54321,/);
  });

  await t.test('a saved request survives a restart', async () => {
    await window.fill('Path', `${TESTING}/echo/kept`);
    await window.click('Save request');
    await window.fill('Name', '<b>Mine</b>');
    await window.click('Save');
    await window.sees('Saved as <b>Mine</b>');
    await window.quit();
    const restarted = await openWindow(account);
    await restarted.go('Console');
    await restarted.click('<b>Mine</b>');
    assert.equal(await restarted.value('Path'), `${TESTING}/echo/kept`);
    assert.equal(await restarted.value('Value of q'), 'a&b=<i>c</i> +é');
    await restarted.click('Remove <b>Mine</b>');
    await restarted.click('Remove');
    await restarted.seesNo('Mine', '[aria-label=Routes]');
  });
});

test('a write to a real host is asked about first', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  await window.quit();
  // Any App ID but the sandbox's counts as real.
  await sql(account, "UPDATE profiles SET app_id = 'AnotherAppId_012345678'");
  const real = await openWindow(account);
  const writes = async () => (await sandbox.state()).recent.filter((call) => call.method === 'DELETE').length;
  await real.go('Console');
  await real.sees('Real host');
  await real.choose('Method', 'DELETE');
  await real.fill('Path', `${TESTING}/echo`);
  await real.click('Send');
  await real.sees('may change real data');
  await real.click('Cancel');
  await real.sees('No response yet');
  assert.equal(await writes(), 0);
  await real.click('Send');
  await real.click('Send DELETE');
  await until('the write', async () => (await writes()) === 1);

  await real.click('Inspect', RESPONSE);
  await real.click('Send again');
  await real.sees('may change real data');
});

test('with no profile, the developer tools say what to do', async (t) => {
  const window = await openWindow(await newAccount(t, { display: true }));
  const empty = {
    Console: 'needs a profile',
    Inspector: 'Nothing has been sent',
    Profiles: 'No profiles yet',
  };
  for (const [screen, text] of Object.entries(empty)) {
    await window.go(screen);
    await window.sees(text);
    await window.audit(`${screen.toLowerCase()}-first`);
  }
});
