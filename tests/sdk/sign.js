// Signs requests with D2L's JavaScript SDK, as crates/lms-signing/examples/sign.rs does with ours.
import { text } from 'node:stream/consumers';
import valence from 'valence';

const HOST = 'https://lms.example';

// The SDK adds its skew to the clock, so with the clock at zero the skew is the request's time.
valence.Util.getTimestamp = () => 0;

function prepare(line) {
  const request = JSON.parse(line);
  const app = new valence.ApplicationContext(request.app_id, request.app_key);
  if (request.callback) return () => app.createUrlForAuthentication(HOST, 443, request.callback);
  const user = app.createUserContextWithValues(HOST, 443, request.user_id, request.user_key, request.time);
  return () => user.createAuthenticatedUrl(request.path, request.method);
}

const jobs = (await text(process.stdin)).trim().split('\n').map(prepare);
const [flag, seconds] = process.argv.slice(2);
if (flag === '--bench') {
  const start = performance.now();
  let made = 0;
  for (; performance.now() - start < seconds * 1000; made += jobs.length) for (const job of jobs) job();
  console.log((made * 1000) / (performance.now() - start));
} else {
  console.log(jobs.map((job) => job()).join('\n'));
}
