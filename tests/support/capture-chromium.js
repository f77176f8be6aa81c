// Writes tests/fixtures/chromium: what Chromium's own developer tools copy and export after some sign-ins.
// The suite does not run it. It needs `chromium` and a built `valence`:
//   node --experimental-websocket tests/support/capture-chromium.js
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CHROMIUM, signLaunch } from './links.js';
import { BIN, until } from './programs.js';

const SECRET = 'mysecretkey';
const TOOL = 'http://tool.example.org/lti/launch?unit[]=7&tag=a%20b';
/** What shells, HTML and forms each treat in their own way. */
const AWKWARD = `Zoë's "Rivers" & <Deltas> 100% + $HOME \`a\` ^!(b)* ~\\ 😀`;

const save = (name, text) => writeFileSync(join(CHROMIUM, name), text);
const escapeHtml = (text) => text.replace(/[&"<\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A course page with a launch form. A browser posts every line end as CRLF, so `/bare` breaks its signature. */
function coursePage({ url }, reply) {
  const description = url === '/bare' ? 'One\nTwo' : 'One\r\nTwo';
  const fields = { context_title: AWKWARD, resource_link_description: description, context_label: '' };
  const inputs = signLaunch(TOOL, fields, SECRET, Math.floor(Date.now() / 1000)).map(
    ([name, value]) => `<input type="hidden" name="${name}" value="${escapeHtml(value)}">`,
  );
  const form = `<form method="post" action="${escapeHtml(TOOL)}">${inputs.join('\n')}<button>Go</button></form>`;
  reply.writeHead(200, { 'content-type': 'text/html; charset=utf-8', 'set-cookie': 'sid=abc123' });
  reply.end(`<!doctype html><link rel="icon" href="data:,">${url.startsWith('/lti') ? 'Launched' : form}`);
}

/** A new tab, and a function that evaluates an expression in it. */
async function openTab(debugging, url) {
  const tab = await (
    await fetch(`http://${debugging}/json/new?${encodeURIComponent(url)}`, { method: 'PUT' })
  ).json();
  const socket = new WebSocket(tab.webSocketDebuggerUrl);
  await once(socket, 'open');
  async function evaluate(expression) {
    const params = { expression, awaitPromise: true, returnByValue: true };
    socket.send(JSON.stringify({ id: 1, method: 'Runtime.evaluate', params }));
    const { result, error } = JSON.parse((await once(socket, 'message'))[0].data);
    if (error || result.exceptionDetails) throw new Error(JSON.stringify(error ?? result));
    return result.result.value;
  }
  return { id: tab.id, evaluate };
}

/** Runs in the developer tools, and calls what their Network panel's menus call. */
async function copyAll() {
  const [{ NetworkLog }, { Log }, { NetworkLogView }] = await Promise.all(
    ['models/logs/logs', 'models/har/har', 'panels/network/network'].map((name) => import(`./${name}.js`)),
  );
  const requests = NetworkLog.NetworkLog.instance().requests();
  const launches = requests.filter((request) => request.url().includes('/lti/launch'));
  const [launch] = launches.sort((a, b) => a.startTime - b.startTime);
  const view = NetworkLogView.NetworkLogView;
  return {
    'session.har': JSON.stringify({ log: await Log.Log.build(requests, { sanitize: true }) }, null, 2),
    'curl-bash.txt': await view.generateCurlCommand(launch, 'unix'),
    'curl-cmd.txt': await view.generateCurlCommand(launch, 'win'),
    'powershell.txt': await view.prototype.generatePowerShellCommand(launch),
    'fetch.txt': await view.prototype.generateFetchCall(launch, 0),
    'node-fetch.txt': await view.prototype.generateFetchCall(launch, 1),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'valence-chromium-'));
const server = createServer(coursePage).listen(0, '127.0.0.1');
server.on('connection', (socket) => {
  let received = '';
  socket.on('data', (bytes) => {
    received = /^(GET|POST) /.test(bytes) ? `${bytes}` : received + bytes;
    if (/^POST [^]*oauth_signature=/.test(received) && !server.posted) server.posted = received;
  });
});
await once(server, 'listening');
const sandbox = spawn(join(BIN, 'valence'), ['sandbox', '--port=0', '--json'], {
  env: { ...process.env, VALENCE_HOME: folder },
});
const lms = JSON.parse((await once(createInterface(sandbox.stdout), 'line'))[0]).url.replace(/\/$/, '');
const local = `127.0.0.1:${server.address().port}`;
const browser = spawn('chromium', [
  ...['--headless', '--no-sandbox', '--disable-background-networking', '--no-proxy-server'],
  ...['--remote-debugging-port=0', '--remote-allow-origins=*', `--user-data-dir=${folder}/chromium`],
  `--host-resolver-rules=MAP *.example.org ${local}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
]);

try {
  const port = () => readFileSync(`${folder}/chromium/DevToolsActivePort`, 'utf8').split('\n')[0];
  const debugging = `127.0.0.1:${await until('Chromium', port)}`;
  const page = await openTab(debugging, 'about:blank');
  const tools = await openTab(
    debugging,
    `http://${debugging}/devtools/devtools_app.html?panel=network&ws=${debugging}/devtools/page/${page.id}`,
  );
  await until('the Network panel', () => tools.evaluate(`!!document.querySelector('.panel.network')`));
  await tools.evaluate(`import('./core/common/common.js').then(({ Settings }) =>
    Settings.Settings.instance().moduleSetting('network-log.preserve-log').set(true))`);

  /** Opens a page, submits its form, and gives the form's HTML. */
  async function submit(url, welcome) {
    await page.evaluate(`location.href = ${JSON.stringify(url)}`);
    const loaded = `document.readyState === 'complete' && document.forms[0]?.outerHTML`;
    const form = await until('the form', () => page.evaluate(loaded));
    await page.evaluate(`document.querySelector('form button').click()`);
    await until(welcome, async () => (await page.evaluate('document.body.innerText')).includes(welcome));
    return form;
  }
  save('form.html', await submit('http://lms.example.org/course', 'Launched'));
  await submit('http://lms.example.org/bare', 'Launched');
  await submit(`${lms}/ekp/`, 'Signed in to EKP');
  await submit(`${lms}/lti13/start`, 'Launched by LTI 1.3');

  for (const [name, text] of Object.entries(await tools.evaluate(`(${copyAll})()`))) save(name, text);
  save('posted.http', server.posted);
  save('jwks.json', await (await fetch(`${lms}/lti13/jwks`)).text());
} finally {
  [browser, sandbox].forEach((program) => program.kill());
  await once(browser, 'exit');
  server.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
