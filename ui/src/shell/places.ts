import Award from '@lucide/svelte/icons/award';
import Bell from '@lucide/svelte/icons/bell';
import BookOpen from '@lucide/svelte/icons/book-open';
import CalendarCheck from '@lucide/svelte/icons/calendar-check';
import FolderDown from '@lucide/svelte/icons/folder-down';
import Link from '@lucide/svelte/icons/link';
import ScanSearch from '@lucide/svelte/icons/scan-search';
import Search from '@lucide/svelte/icons/search';
import SquareTerminal from '@lucide/svelte/icons/square-terminal';

/** The sidebar's entries. `key` opens one with Ctrl, or Command. */
export const LEARNER_PLACES = [
  { screen: 'today', label: 'Today', icon: CalendarCheck, key: '1' },
  { screen: 'courses', label: 'Courses', icon: BookOpen, key: '2' },
  { screen: 'grades', label: 'Grades', icon: Award, key: 'g' },
  { screen: 'files', label: 'Files', icon: FolderDown, key: '3' },
  { screen: 'search', label: 'Search', icon: Search, key: 'k' },
  { screen: 'reminders', label: 'Reminders', icon: Bell, key: '7' },
] as const;

export const DEVELOPER_PLACES = [
  { screen: 'console', label: 'Console', icon: SquareTerminal, key: '4' },
  { screen: 'inspector', label: 'Inspector', icon: ScanSearch, key: '5' },
  { screen: 'links', label: 'Link tester', icon: Link, key: '6' },
] as const;
