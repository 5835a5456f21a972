import type { Field } from '../model/shape.js';
import { ProblemException } from '../problem/problem-exception.js';
import { isWeak, opaquePartOf, tagsIn } from '../response/entity-tag.js';
import { type Version, VersionMismatchError, versionText } from '../result/version.js';
import { BindingRun, Refused } from './binding-run.js';
import type { Converters } from './converters.js';
import type { Slot } from './binding-steps.js';
import type { RequestParts } from './request-parts.js';
import { percentDecode } from './text-pairs.js';

const SEVERAL = { type: 'singleVersion', title: 'If-Match must name one version' };

/** Reads `If-Match` back into the version that the `ETag` was made from. */
export function expectedVersionTaker(field: Field, converters: Converters): Slot<RequestParts>['take'] {
  const convert = converters.field(field, 'text');
  const isConverted = field.shape.kind !== 'string' && !field.transformIn && !('valueObject' in field.shape);

  const versionIn = (tag: string, { limits }: BindingRun): unknown => {
    const text = percentDecode(opaquePartOf(tag).split(';')[0]);
    const version = convert(text, {}, new BindingRun(limits));
    if (version instanceof Refused || version === undefined) return undefined;
    // Tags are compared letter by letter, so "07" is not version 7.
    return isConverted && versionText(version as Version) !== text ? undefined : version;
  };

  return ({ request }, run) => {
    const tags = tagsIn(request.headers['if-match'] ?? '');
    if (tags.length === 0 && field.from?.ifMatch === 'required') {
      throw new ProblemException({ status: 428, detail: 'Send the ETag of the version that you saw as If-Match.' });
    }
    if (tags.length === 0 || tags.includes('*')) return undefined;
    const versions = new Set(tags.flatMap((tag) => (isWeak(tag) ? [] : (versionIn(tag, run) ?? []))));
    if (versions.size > 1) return run.refuse(SEVERAL);
    if (versions.size === 1) return [...versions][0];
    throw new VersionMismatchError(
      tags.every(isWeak) ? 'A weak ETag, one that starts with W/, never satisfies If-Match.' : undefined,
    );
  };
}
