const PLACEHOLDER = /\{([^{}/]+)\}/g;

export const normalizePath = (path: string): string => `/${path.split('/').filter(Boolean).join('/')}`;

export const placeholdersOf = (path: string): string[] => [...path.matchAll(PLACEHOLDER)].map(([, name]) => name);

/** What is wrong with a template, with the cure. */
export function pathMistakeOf(path: string): string | undefined {
  const names = placeholdersOf(path);
  const colon = /\/:(\w+)/.exec(path);
  if (colon) return `write the placeholder :${colon[1]} of ${path} as {${colon[1]}}.`;
  if (/[{}*?#\s]/.test(path.replace(PLACEHOLDER, ''))) {
    return `${path} is no path template. Use fixed text and {placeholders}, with no wildcard, query or space.`;
  }
  if (path.includes('}{')) return `two placeholders touch in ${path}. Put fixed text between them.`;
  if (new Set(names).size < names.length) return `${path} has a placeholder twice. Rename one.`;
  return undefined;
}

/** The template in the syntax of Nest's router. */
export const toRouterPath = (path: string): string =>
  path
    .split(PLACEHOLDER)
    .map((part, index, parts) => {
      if (index % 2 === 0) return part.replace(/[()[\]+!:\\]/g, '\\$&');
      const isPlain = /^[A-Za-z_]\w*$/.test(part) && !/^[\w$]/.test(parts[index + 1]);
      return isPlain ? `:${part}` : `:${JSON.stringify(part)}`;
    })
    .join('');
