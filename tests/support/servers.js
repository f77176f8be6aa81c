// Small loopback servers, for what the sandbox does not do.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { atEnd, folder, output } from './programs.js';

async function listen(t, server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const { port: bound } = server.address();
  const stop = () => new Promise((done) => server.close(done).closeAllConnections());
  atEnd(t, stop);
  return { server, port: bound, stop };
}

/** Answers HTTP with `handler` until the test ends or `stop` is called. */
export async function serve(t, handler, port) {
  const listening = await listen(t, createServer(handler), port);
  return { ...listening, url: `http://127.0.0.1:${listening.port}` };
}

/** A port that was free a moment ago. */
export async function freePort(t) {
  const { port, stop } = await serve(t);
  await stop();
  return port;
}

/** An HTTP proxy that leads every tunnel to the loopback `url`. `asked` lists where each was meant to go. */
export async function proxyTo(t, url) {
  const { server, port } = await serve(t);
  const asked = [];
  server.on('connect', (request, outer) => {
    asked.push(request.url);
    const inner = connect(new URL(url).port, '127.0.0.1');
    for (const socket of [outer, inner]) socket.on('error', () => [outer, inner].map((end) => end.destroy()));
    outer.write('HTTP/1.1 200 OK\r\n\r\n');
    outer.pipe(inner).pipe(outer);
  });
  return { address: `127.0.0.1:${port}`, asked };
}

/** The sandbox behind HTTPS. `authority` is the certificate that signed its own; `requests` counts what arrived. */
export async function behindTls(t, sandbox) {
  const cwd = folder(t);
  const make = (name, ...args) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    return output('openssl', ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', name, ...args], {
      cwd,
    });
  };
  await make('authority');
  const extensions = [
    '-addext',
    'subjectAltName=IP:127.0.0.1,DNS:lms.invalid',
    '-addext',
    'basicConstraints=CA:false',
  ];
  await make('server', '-CA', 'authority', '-CAkey', 'authority.key', ...extensions);

  const [cert, key] = ['server', 'server.key'].map((name) => readFileSync(join(cwd, name)));
  const front = { authority: join(cwd, 'authority'), requests: 0 };
  const server = createTlsServer({ cert, key }).removeAllListeners('secureConnection');
  server.on('secureConnection', (outer) => {
    const inner = connect(new URL(sandbox.url).port, '127.0.0.1');
    outer.on('data', () => (front.requests += 1));
    for (const socket of [outer, inner]) socket.on('error', () => [outer, inner].map((end) => end.destroy()));
    outer.pipe(inner).pipe(outer);
  });
  return Object.assign(front, { url: `https://127.0.0.1:${(await listen(t, server)).port}` });
}
