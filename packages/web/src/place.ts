import { useEffect, useState } from 'preact/hooks';

/** Where the reader is. It lives in the address's fragment, so every view can be linked to. */
export interface Place {
  readonly section: string;
  readonly id?: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

export function linkTo(section: string, id?: string, query: Place['query'] = {}): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  const search = given.length > 0 ? `?${new URLSearchParams(given)}` : '';
  return `#/${section}${id ? `/${encodeURIComponent(id)}` : ''}${search}`;
}

export function parsePlace(fragment: string): Place {
  const [, section, id, search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(fragment) ?? [];
  const query = Object.fromEntries(new URLSearchParams(search));
  try {
    return { section, id: decodeURIComponent(id) || undefined, query };
  } catch {
    return { section, id, query };
  }
}

export function usePlace(): Place {
  const [fragment, setFragment] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setFragment(location.hash);
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return parsePlace(fragment);
}
