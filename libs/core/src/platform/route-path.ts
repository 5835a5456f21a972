import type { Endpoint } from './platform.js';
import type { RouteTable } from './route-table.js';

/** The path of an endpoint with values in its placeholders, unless the table would read it in another way. */
export function pathTo(
  endpoint: Endpoint,
  values: Readonly<Record<string, string>>,
  table: RouteTable,
): string | undefined {
  const route = table.commandRoutes.find((it) => it.endpoint === endpoint)!;
  const encoded = (name: string): string => encodeURIComponent(values[name] ?? '');
  const segments = route.segments.map((parts) =>
    parts.map((part) => (part.type === 'text' ? encodeURI(part.value) : encoded(part.name))).join(''),
  );
  const path = `/${segments.join('/')}`;
  // The id "me" in /users/{id} would reach /users/me.
  const match = table.find(route.method, path, () => true);
  const isRead =
    match?.route.path === route.path && route.names.every((name, at) => match.values[at] === encoded(name));
  return isRead ? path : undefined;
}
