// D2L's own SDKs must sign as we do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { generate, sign, signers } from './requests.js';

const { ours, ...sdks } = signers('debug');
const requests = generate(1000);

/** A URL's meaning. The order of parameters is free, and the Python SDK sends an absent user as blanks. */
function parts(text) {
  const { origin, pathname, searchParams } = new URL(text);
  return { origin, pathname, query: [...searchParams].filter(([, value]) => value !== '').sort() };
}

for (const [name, sdk] of Object.entries(sdks)) {
  test(`the ${name} SDK gives our signatures on 1,000 generated requests`, async () => {
    const [expected, actual] = await Promise.all([sign(sdk, requests), sign(ours, requests)]);
    assert.deepEqual([new Set(expected).size, actual.length], [1000, 1000]);
    for (const [index, url] of expected.entries()) assert.deepEqual(parts(actual[index]), parts(url));
  });
}
