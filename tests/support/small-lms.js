// A fixed course with one deadline of every kind, from which tests/fixtures/v1-learner was made.
import { serve } from './servers.js';

const day = (number) => `2027-03-${String(number).padStart(2, '0')}T17:00:00.000Z`;
const page = (Objects) => ({ Objects, Next: null });
const versions = (ProductCode, version) => ({
  ProductCode,
  LatestVersion: version,
  SupportedVersions: [version],
});
const file = (TopicId, name) => ({
  TopicId,
  Title: name,
  TypeIdentifier: 'File',
  Url: `/content/enforced/7/${name}`,
  LastModifiedDate: day(1),
});

export const SUBMISSIONS = '/7/dropbox/folders/1/submissions/mysubmissions/';

/** Its `replies` can be changed, by the route after the product and version. A number is a status. */
export async function startSmallLms(t) {
  const replies = {
    '/users/whoami': { Identifier: '201', FirstName: 'Sam', LastName: 'Sandbox', UniqueName: 'learner' },
    '/enrollments/myenrollments/': { Items: [{ OrgUnit: { Id: 7, Name: 'Oceanography' } }] },
    '/7/dropbox/folders/': [
      { Id: 1, Name: 'Cruise log', DueDate: day(2) },
      { Id: 2, Name: 'Tide chart', DueDate: day(3) },
    ],
    [SUBMISSIONS]: [
      { Status: 1, Submissions: [{ Id: 11, SubmissionDate: day(1), Comment: { Text: 'Day one' } }] },
    ],
    '/7/quizzes/': page([{ QuizId: 3, Name: 'Wave check', DueDate: day(4) }]),
    '/7/discussions/forums/': [{ ForumId: 1 }],
    '/7/discussions/forums/1/topics/': [{ TopicId: 4, Name: 'Currents', DueDate: day(5) }],
    '/content/myItems/': page([
      { ItemId: 5, ItemType: 1, ItemName: 'Reading', DueDate: day(6) },
      { ItemId: 6, ItemType: 0, ItemName: 'Unit one', DueDate: day(7) },
    ]),
    '/calendar/events/myEvents/': page([
      { CalendarEventId: 8, Title: 'Harbour visit', StartDateTime: day(8) },
      {
        CalendarEventId: 9,
        Title: 'Course survey',
        EventType: 6,
        StartDateTime: day(9),
        AssociatedEntity: { AssociatedEntityType: 'D2L.LE.Survey.Survey', AssociatedEntityId: 9 },
      },
      {
        CalendarEventId: 10,
        Title: 'Field day',
        IsAllDayEvent: true,
        StartDay: '2027-03-10T00:00:00.000',
        EndDay: '2027-03-11T00:00:00.000',
      },
    ]),
    '/7/content/toc': {
      Modules: [
        { ModuleId: 6, Title: 'Unit one', Topics: [file(21, 'Estuaries.txt'), file(22, 'Upwelling.txt')] },
      ],
    },
    '/7/content/topics/21/file': 'Where rivers meet the sea.',
    '/7/content/topics/22/file': 'Cold water rises.',
  };
  const calls = [];
  const { url } = await serve(t, (request, reply) => {
    const path = request.url.split('?')[0];
    const route = path.replace(/^\/d2l\/api\/l[ep]\/[\d.]+/, '');
    calls.push(route);
    const usual = path === '/d2l/api/versions/' ? [versions('lp', '1.50'), versions('le', '1.90')] : [];
    const body = replies[route] ?? (route.endsWith('/') ? usual : 404);
    if (typeof body === 'number') return reply.writeHead(body).end();
    reply.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  return { url, replies, calls };
}
