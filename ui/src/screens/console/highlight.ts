export interface Token {
  text: string;
  kind?: 'key' | 'string' | 'number' | 'word';
  /** Whether it is what was searched for. */
  found: boolean;
}

const JSON_PARTS =
  /(?<key>"(?:[^"\\]|\\.)*"(?=:))|(?<string>"(?:[^"\\]|\\.)*"?)|(?<number>-?\d[\d.eE+-]*)|(?<word>true|false|null)|[^]/g;
const KINDS = ['key', 'string', 'number', 'word'] as const;

/** One line cut into pieces, each of one kind and either all inside a match of `query` or all outside. */
export function highlight(line: string, isJson: boolean, query: string): Token[] {
  const found = new Uint8Array(line.length);
  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'giu');
  for (const match of query ? line.matchAll(pattern) : [])
    found.fill(1, match.index, match.index + match[0].length);

  const tokens: Token[] = [];
  for (const match of line.matchAll(isJson ? JSON_PARTS : /[^]+/g)) {
    const kind = KINDS.find((kind) => match.groups?.[kind]);
    for (let start = match.index, end = start + match[0].length; start < end;) {
      const change = found.indexOf(found[start] ? 0 : 1, start);
      const stop = change < 0 ? end : Math.min(change, end);
      tokens.push({ text: line.slice(start, stop), kind, found: !!found[start] });
      start = stop;
    }
  }
  return tokens;
}
