// Each way that a sign-in fails has its own message, and leaves the working sign-in as it was.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { logInWithBrowser, openCampus } from '../support/campus.js';
import { sql, whoami } from '../support/checks.js';
import { windowsTitled } from '../support/desktop.js';
import { LOGIN_TITLE, pressInLogin, typeLogin, untilLoginPage } from '../support/login.js';
import { until } from '../support/programs.js';
import { logIn } from '../support/sandbox.js';
import { behindTls } from '../support/servers.js';

test('a failed sign-in', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  const again = 'Sign in again';
  await window.go('Profiles');

  const fails = (name, message, act) =>
    t.test(name, async () => {
      const secrets = await account.secrets();
      await act();
      await window.sees(message, '[role=alert]');
      await until('no login window', async () => !(await windowsTitled(account, LOGIN_TITLE)).length);
      assert.deepEqual(await account.secrets(), secrets);
      await window.sees('Signed in as Sam Sandbox');
      await window.click('Dismiss');
      await window.seesNo(message);
    });

  await fails('closing the login window', 'The login window was closed', async () => {
    await untilLoginPage(window, () => window.click(again));
    await pressInLogin(window, 'alt+F4');
  });

  await fails('denying consent', 'You did not allow access', async () => {
    await typeLogin(window, again, 'learner2');
    await pressInLogin(window, 'Tab', 'Return');
  });

  await fails('a timeout', 'timed out after 10 minutes', async () => {
    await untilLoginPage(window, () => window.click(again));
    await sql(account, "UPDATE sign_ins SET started = started - 601 WHERE status = 'pending'");
  });

  await fails('a Trusted URL mismatch', `set it to exactly ${sandbox.callback}`, async () => {
    await sandbox.control({ trusted_url: `${sandbox.callback}/` });
    await window.click(again);
    await window.sees('Trusted URL');
    await window.audit('setback');
    await sandbox.control({ trusted_url: sandbox.callback });
  });

  await fails('an app that is refused only after logging in', 'not authorized on this LMS', async () => {
    await typeLogin(window, again);
    await sandbox.control({ app_enabled: false });
    await pressInLogin(window, 'Return');
    await window.sees('not authorized');
    await sandbox.control({ app_enabled: true });
  });

  await fails('a login that ends on the home page', 'ended on the LMS home page', async () => {
    await sandbox.control({ drop_target: true });
    await typeLogin(window, again);
    await sandbox.control({ drop_target: false });
  });

  let callback;
  await fails('a forged callback', 'signature is wrong', async () => {
    await untilLoginPage(window, () => window.click(again));
    callback = await logInWithBrowser(window, 'Use my browser instead');
    await account.run('xdg-open', [callback.replace(/x_b=[^&]+/, `x_b=${'A'.repeat(22)}`)]);
  });

  await t.test('the sign-in still accepts its real callback', async () => {
    await account.run('xdg-open', [callback]);
    await window.seesNo('Log in to Campus');
    assert.ok((await account.secrets()).join().includes(new URL(callback).searchParams.get('x_b')));
  });

  await fails('a replayed callback', 'already been used', () => account.run('xdg-open', [callback]));

  await fails('an unsolicited callback', 'no sign-in was waiting', async () => {
    const address = window
      .visited()
      .at(-1)
      .replace(/&x_state=\w+/, '');
    await account.run('xdg-open', [await logIn(address, 'instructor')]);
  });

  const front = await behindTls(t, sandbox);
  await window.click('Add an institution');
  await window.click('Use a file or keys');
  await window.fill('Brightspace address', front.url);
  await window.fill('App ID', sandbox.app_id);
  await window.fill('App Key', sandbox.app_key);
  await window.click('Save and sign in');
  await window.click('Dismiss');
  await window.go('Profiles');
  await fails('a bad certificate', 'certificate', () => window.click('Sign in'));
  assert.equal(front.requests, 0);

  assert.equal(await whoami(account, ['--profile', 'Campus']), 'learner');

  await fails('no network', 'Could not reach', async () => {
    await sandbox.stop();
    await window.click(again);
  });
});
