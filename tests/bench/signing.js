// Signed URLs a second on one thread, beside the faster of D2L's Python and JavaScript SDKs.
// Needs `cargo build --release --workspace --example sign`.
import { generate, sign, signers } from '../sdk/requests.js';

const ROUNDS = 3;
const SECONDS = '1.5';

export async function measure() {
  const calls = generate(1000).filter((request) => request.user_key);
  const best = { ours: 0, python: 0, javascript: 0 };
  // In turns, keeping each one's best, so that a busy moment counts against none of them.
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const [name, signer] of Object.entries(signers('release'))) {
      const [rate] = await sign(signer, calls, ['--bench', SECONDS]);
      best[name] = Math.max(best[name], Math.round(Number(rate)));
    }
  }
  return [
    {
      figure: 'Signed URLs a second',
      ours: best.ours,
      peer: Math.max(best.python, best.javascript),
      peerName: `D2L's ${best.python > best.javascript ? 'Python' : 'JavaScript'} SDK`,
      unit: 'URLs/s',
      target: { atLeast: 5 },
    },
  ];
}
