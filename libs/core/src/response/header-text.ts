const percentEncode = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');

/** Text that cannot end its header, and that every client reads alike. */
export const headerText = (text: string): string => text.replace(/[^\x20-\x7e]+/g, percentEncode);

/** Encodes what a URL cannot hold, and leaves what is already encoded. */
export const urlText = (url: string): string =>
  url.replace(/[^\w!#$%&'()*+,./:;=?@[\]~-]+|%(?![\da-f]{2})/gi, percentEncode);

/** Encodes all but letters, digits and a few marks, so that `decodeURIComponent` gives the text back. */
export const tokenText = (text: string): string => text.replace(/[^\w.~-]+/g, percentEncode);

/** RFC 6266: an ASCII name for old clients, and the real one beside it. */
export function contentDisposition(fileName: string, inline = false): string {
  // A name is no path, and bidirectional marks can make "txt.exe" read as "exe.txt".
  const name = fileName.replace(/[/\\\p{Cc}\p{Bidi_Control}]/gu, '_');
  const ascii = name.replace(/[^\x20-\x7e]|["%]/gu, '_');
  const exact = ascii === name ? '' : `; filename*=UTF-8''${tokenText(name)}`;
  return `${inline ? 'inline' : 'attachment'}; filename="${ascii}"${exact}`;
}

const EXTENSIONS: Record<string, string | undefined> = {
  'application/json': '.json',
  'application/x-ndjson': '.ndjson',
  'text/csv': '.csv',
};

/** For a handler that names a download without knowing which media type the client chose. */
export function withExtension(fileName: string, mediaType: string): string {
  const extension = EXTENSIONS[mediaType] ?? '';
  return fileName.toLowerCase().endsWith(extension) ? fileName : fileName + extension;
}
