import type { Class } from '../declare/class.js';
import { AREAS } from '../declare/document.decorators.js';

/** Whom a document is for. */
export interface View {
  /** The area's name. What `@Areas` marks shows only in the areas that it names; all else shows in every area. */
  area?: string;
  /** Shows what is hidden or meant for other areas too, as a check of replies needs it. */
  includeUndocumented?: boolean;
}

export const shows = ({ area, includeUndocumented }: View, areas: readonly string[] | undefined): boolean =>
  includeUndocumented === true || areas === undefined || areas.includes(area!);

export const areasOf = (target: object): readonly string[] | undefined => Reflect.getMetadata(AREAS, target);

export function showsCommand(view: View, message: Class): boolean {
  const isExcluded =
    Reflect.getMetadata('swagger/apiExcludeController', message)?.[0] ||
    Reflect.getMetadata('swagger/apiExcludeEndpoint', message)?.disable;
  return shows(view, isExcluded ? [] : areasOf(message));
}
