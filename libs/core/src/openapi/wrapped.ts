import type { Schema } from './rule-keywords.js';

/** The schema under an operation's `bodyKey` or `resultKey`, if it has one. */
export const wrapped = (schema: Schema, key: string | undefined): Schema =>
  key === undefined ? schema : { type: 'object', properties: { [key]: schema }, required: [key] };
