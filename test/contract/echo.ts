import { Command } from '@nestjs/cqrs';
import { ContractModule, Implements } from 'nest-command-api/contract';
import { handlerFor } from '../support/app.js';

/** A handler for an operation. By default it answers with the fields that it got. */
export function implementing(operationId, answer = (command) => ({ ...command }), options?) {
  @Implements(operationId, options)
  class Echo extends Command<unknown> {}
  return handlerFor(Echo, answer);
}

/** An app in which each operation of the document answers with its fields. */
export const echoing = (document, options = {}, { imports = [], providers = [], ...rest }: any = {}) => ({
  ...rest,
  imports: [ContractModule.forRoot({ document, ...options }), ...imports],
  providers: [
    ...providers,
    ...Object.entries(document.paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => implementing(`${method.toUpperCase()} ${path}`)),
    ),
  ],
});
