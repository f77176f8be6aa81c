// Servers that send more than a small computer can hold.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'node:test';
import { fails, standingIn, succeeds } from '../support/checks.js';
import { BIN } from '../support/programs.js';
import { serve } from '../support/servers.js';

/** `valence` with 1 GB of address space, against a server that answers with `handler`. */
async function limited(t, handler) {
  const { account, sandbox } = await standingIn(t);
  const { url } = await serve(t, (request, reply) => handler(request, reply, sandbox));
  const shell = ['-c', 'ulimit -c 0; ulimit -v 1048576; exec "$@"', 'sh', join(BIN, 'valence')];
  return (args) => account.run('sh', [...shell, ...args], { env: { ...sandbox.env(), VALENCE_HOST: url } });
}

test('eight endless replies at once are each refused and named', async (t) => {
  const block = Buffer.alloc(1 << 20, ' ');
  const Items = Array.from({ length: 8 }, (_, n) => ({
    OrgUnit: { Id: n + 1, Name: `Course ${n + 1}`, Type: { Id: 3 } },
    Access: { CanAccess: true },
  }));
  const valence = await limited(t, async (request, reply, sandbox) => {
    if (request.url.includes('/myenrollments/')) return reply.end(JSON.stringify({ Items }));
    if (!/\/[1-8]\/news\//.test(request.url)) {
      const answer = await fetch(sandbox.url + request.url);
      return reply.writeHead(answer.status).end(await answer.text());
    }
    reply.on('drain', () => reply.write(block)).write(block);
  });
  const { unavailable } = JSON.parse((await succeeds(valence(['news', '--json']))).stdout);
  assert.equal(unavailable.filter(({ reason }) => /limit of (128|256) MB/.test(reason)).length, 8);
});

test('--paginate gives up on an endless list of tiny items', async (t) => {
  let page = 0;
  const valence = await limited(t, (_, reply) =>
    reply.end(`{"Objects":[${'1,'.repeat(200_000)}${(page += 1)}],"Next":"?page=${page}"}`),
  );
  const { stdout } = await fails(valence(['api', '/list/', '--paginate']), 1, /limit of 256 MB of memory/);
  assert.equal(stdout, '');
});
