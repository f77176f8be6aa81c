// A simulated day of learners who share one App Key, on the real schedule and on a 15-minute timer.
import { join } from 'node:path';
import { BIN, output } from '../support/programs.js';

const simulate = async (...args) => JSON.parse(await output(join(BIN, 'examples/crowd'), args));

export async function measure() {
  const both = (learners) => Promise.all([simulate(learners), simulate(learners, 'timer')]);
  const [few, many] = [await both('500'), await both('20000')];
  const row = (figure, reports, read, unit, target) => {
    const [ours, peer] = reports.map(read);
    return { figure, ours, peer, peerName: 'a 15-minute timer', unit, target };
  };
  const ages = (name, reports) => [
    row(`${name}: median age of grades`, reports, (it) => it.grades.median, 'min'),
    row(`${name}: median age of the stalest course`, reports, (it) => it.stalest_course.median, 'min'),
    row(`${name}: greatest age of a course`, reports, (it) => it.stalest_course.oldest, 'min'),
  ];
  return [
    row('500 learners: longest that a grade goes unnoticed', few, (it) => it.longest_gap, 'min', {
      under: 20,
    }),
    row('500 learners: most idle calls in an hour', few, (it) => it.most_idle_calls_an_hour, 'calls', {
      upTo: 120,
    }),
    ...ages('500 learners', few),
    row('20,000 learners: calls that get a 429', many, (it) => (1000 * it.refused) / it.calls, 'in 1,000', {
      under: 1,
    }),
    row('20,000 learners: longest that a grade goes unnoticed', many, (it) => it.longest_gap, 'min'),
    ...ages('20,000 learners', many),
  ];
}
