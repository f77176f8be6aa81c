// Calendar feeds of the tests' own making, and the variables that stand in for a profile of links.
import { serve } from './servers.js';

export const TOKEN = 'a1b2c3d4e5f6g7h8i9j0k';
const LABELS = ['Available', 'Due', 'Availability Ends'];

/** The variables for the sandbox's present links. */
export async function linksOf(sandbox) {
  const { calendar, news } = (await sandbox.state()).links;
  return { VALENCE_FEED_URL: calendar, VALENCE_NEWS_URL: news };
}

export const tokensOf = (links) =>
  Object.values(links).map((link) => new URL(link).searchParams.get('token'));

/** A calendar of `count` events in Brightspace's shape: three for each quiz, in ten courses, all to come. */
export function calendarOf(count, title = (quiz) => `Quiz ${quiz}`) {
  const event = (_, id) => {
    const [quiz, site] = [Math.floor(id / 3), 'https://learn.example.edu'];
    const course = 7000 + (quiz % 10);
    const day = new Date(Date.now() + (2 + (quiz % 100) + (id % 3)) * 86_400_000);
    const time = `${day.toISOString().slice(0, 10).replaceAll('-', '')}T225900Z`;
    const description =
      `DESCRIPTION:Quizzes:\\n${title(quiz)} - ${site}/d2l/lms/quizzing/quizzing.d2l?ou=${course}&qi=${quiz}` +
      `\\n\\nView event - ${site}/d2l/le/calendar/${course}/event/${id}/detailsview?ou=${course}#${id}`;
    return [
      'BEGIN:VEVENT',
      `UID:6606-${id}@learn.example.edu`,
      `DTSTART:${time}`,
      `DTEND:${time}`,
      `SUMMARY:${title(quiz)} - ${LABELS[id % 3]}`,
      `LOCATION:Course ${course}`,
      description.match(/.{1,74}/g).join('\r\n\t'),
      'END:VEVENT',
    ].join('\r\n');
  };
  const head = ['BEGIN:VCALENDAR', 'PRODID:-//D2L//NONSGML v1.0//EN', 'X-WR-CALNAME:All Courses - Example'];
  return [...head, ...Array.from({ length: count }, event), 'END:VCALENDAR', ''].join('\r\n');
}

/** Answers a calendar link with `handler`, and gives the link. */
export async function serveFeed(t, handler) {
  return `${(await serve(t, handler)).url}/d2l/le/calendar/feed/user/feed.ics?token=${TOKEN}`;
}
