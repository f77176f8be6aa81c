// The few WebDriver calls that the tests need, against WebKitWebDriver.
import { until } from './programs.js';
import { freePort } from './servers.js';

/** Starts `binary` under WebDriver. `send` makes a call in its session. */
export async function drive(account, binary, { args = [], env } = {}) {
  const port = await freePort(account.t);
  const process = account.start('WebKitWebDriver', [`--port=${port}`], {
    env: { TAURI_WEBVIEW_AUTOMATION: 'true', ...env },
  });
  async function request(method, path, body) {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await until('WebDriver', () => request('GET', '/status'));
  const alwaysMatch = { 'webkitgtk:browserOptions': { binary, args }, timeouts: { script: 120_000 } };
  const { sessionId } = await request('POST', '/session', { capabilities: { alwaysMatch } });
  return { process, send: (method, path, body) => request(method, `/session/${sessionId}${path}`, body) };
}
