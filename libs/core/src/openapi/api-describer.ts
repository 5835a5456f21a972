import type { Class } from '../declare/class.js';
import { controllerSchemaNames } from './controller-schemas.js';
import { type DescribedApp, Description, type Route } from './description.js';
import type { ApiDocumentOptions } from './document-options.js';
import { needsScan, placeholderOf } from './placement.js';
import { type PlainRoute, plainRoutesOf } from './plain-document.js';
import { describeWhenScanned, excludeFromSwagger } from './swagger-metadata.js';
import { areasOf, shows, type View } from './view.js';

type ControllerMethod = { readonly controller: Class; readonly name: string; readonly handler: object };

/** Shows an app's command routes to Swagger's scan. Nothing is described until a document is asked for. */
export class ApiDescriber {
  private app!: Omit<DescribedApp, 'taken'>;
  private methods: readonly ControllerMethod[] = [];
  private plain?: ReadonlyMap<Route, PlainRoute>;
  private current?: { description: Description; options: ApiDocumentOptions };

  load(app: Omit<DescribedApp, 'taken'>, methods: readonly ControllerMethod[]): void {
    this.app = app;
    this.methods = methods;
    // Only the option `openapi` can be wrong, and that must stop the boot.
    const routes = app.routes.filter(({ operation }) => operation.options.openapi);
    new Description({ ...app, routes, taken: new Set() }, { includeUndocumented: true });
    for (const route of app.routes) describeWhenScanned(route, () => this.shown(route));
    this.showControllers({});
  }

  /** While `scan` runs, Swagger sees what it needs to see for the document of these options. */
  during<T>(options: ApiDocumentOptions, scan: (description: Description) => T): T {
    const description = this.describe(options, Object.keys(options.components?.schemas ?? {}));
    this.current = { description, options };
    try {
      this.showControllers(options);
      return scan(description);
    } finally {
      this.current = undefined;
      this.showControllers({});
    }
  }

  private shown(route: Route): PlainRoute | undefined {
    if (!this.current) return (this.plain ??= plainRoutesOf(this.describe({}))).get(route);
    const described = this.current.description.routes.get(route);
    if (!described || !needsScan(route, described, this.current.options)) return undefined;
    return { described: placeholderOf(described), carriers: [] };
  }

  private describe(view: View, taken: readonly string[] = []): Description {
    return new Description({ ...this.app, taken: new Set([...controllerSchemaNames(this.methods), ...taken]) }, view);
  }

  private showControllers(view: View): void {
    for (const { controller, handler } of this.methods) {
      const areas = areasOf(handler) ?? areasOf(controller);
      if (areas) excludeFromSwagger(handler, !shows(view, areas));
    }
  }
}
