export const BOUNDARY = '----boundary';
export const MULTIPART = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };

export const partHead = (disposition, type?) =>
  `--${BOUNDARY}\r\nContent-Disposition: form-data; ${disposition}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n`;

export const part = (disposition, content, type?) =>
  Buffer.concat([partHead(disposition, type), content, '\r\n'].map((piece) => Buffer.from(piece)));

export const text = (name, content, type?) => part(`name="${name}"`, content, type);

export const file = (name, fileName, content, type = 'text/plain') =>
  part(`name="${name}"; filename="${fileName}"`, content, type);

export const form = (...parts) => Buffer.concat([...parts, Buffer.from(`--${BOUNDARY}--\r\n`)]);
