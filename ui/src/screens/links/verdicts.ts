import CircleCheck from '@lucide/svelte/icons/circle-check';
import CircleDashed from '@lucide/svelte/icons/circle-dashed';
import CircleX from '@lucide/svelte/icons/circle-x';
import Clock from '@lucide/svelte/icons/clock';

export const VERDICTS = {
  valid: { tone: 'good', word: 'Valid', icon: CircleCheck },
  expired: { tone: 'warn', word: 'Expired', icon: Clock },
  invalid: { tone: 'bad', word: 'Invalid', icon: CircleX },
  incomplete: { tone: 'info', word: 'Incomplete', icon: CircleDashed },
};
