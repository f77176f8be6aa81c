import type { DeadlineKind, Source } from '../../api/types/learner';

export const SOURCES: Record<Source, string> = {
  assignments: 'assignments',
  quizzes: 'quizzes',
  discussions: 'discussions',
  schedule: 'content dates',
  calendar: 'the calendar',
  content: 'content',
  news: 'announcements',
  grades: 'grades',
  final_grade: 'the final grade',
};

/** What each kind is called, and how its status reads. */
export const KINDS: Record<DeadlineKind, { name: string; open: string; submitted: string }> = {
  assignment: { name: 'Assignment', open: 'Not handed in', submitted: 'Handed in' },
  quiz: { name: 'Quiz', open: 'Not taken', submitted: 'Taken' },
  discussion: { name: 'Discussion', open: 'No post yet', submitted: 'Posted' },
  content: { name: 'Content', open: 'Not completed', submitted: 'Completed' },
  event: { name: 'Event', open: 'Not completed', submitted: 'Completed' },
};

export const UNKNOWN = 'Status unknown';
