import { request } from 'node:http';
import { ApiProperty } from '@nestjs/swagger';
import { Api } from 'nest-command-api';
import { handlerFor } from '../support/app.js';

export class Row {
  @ApiProperty() id: number;
  @ApiProperty() name: string;
}

/** A row as a database has it, with a column that `Row` does not declare. */
export const stored = (id, name = `row ${id}`) => ({ id, name, secret: 'hidden' });

/** The handler of a new class that is served at `'GET /path'`. */
export function route(line, options, answer, Base: any = class {}) {
  const [method, path] = line.split(' ');
  const message = class extends Base {};
  Object.defineProperty(message, 'name', { value: `${method}${path}`.replace(/\W/g, '_') });
  Api[method[0] + method.slice(1).toLowerCase()](path, options)(message);
  return handlerFor(message, answer);
}

/** Gives the reply as soon as its headers are there, with the body unread. */
export const open = (url, headers = {}) =>
  new Promise<any>((resolve, reject) => request(url, { headers, agent: false }, resolve).on('error', reject).end());

/** All that arrives, and whether the reply ended as a whole one does. */
export async function drain(response) {
  let text = '';
  response.setEncoding('utf8').on('data', (chunk) => (text += chunk));
  await new Promise((resolve) => response.on('error', () => undefined).on('close', resolve));
  return { text, complete: response.complete };
}

export async function until(holds) {
  for (let tries = 0; !holds(); tries++) {
    if (tries > 2000) throw new Error(`Never true: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

export const errorsIn = (logs) => logs.filter((line) => line.startsWith('error'));
