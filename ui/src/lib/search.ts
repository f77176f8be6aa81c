/** A test of whether some texts hold every word of `query`, in any letter case. */
export function matcher(query: string) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (...texts: (string | number | null)[]) => {
    const all = words.length > 0 ? texts.join(' ').toLowerCase() : '';
    return words.every((word) => all.includes(word));
  };
}

/** Whether a name, as typed, is that of something saved. */
export const sameName = (typed: string, saved?: string) =>
  typed.trim().toLowerCase() === saved?.toLowerCase();
