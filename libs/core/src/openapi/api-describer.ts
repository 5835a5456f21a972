import type { Class } from '../declare/class.js';
import { controllerSchemaNames } from './controller-schemas.js';
import { type DescribedApp, Description } from './description.js';
import { type PlainRoute, plainRoutesOf } from './plain-document.js';
import { mapSchemas } from './schema-walk.js';
import { describeToSwagger, excludeFromSwagger } from './swagger-metadata.js';
import { upgradeSchema } from './upgrade.js';
import { areasOf, shows, type View } from './view.js';

type ControllerMethod = { readonly controller: Class; readonly name: string; readonly handler: object };

/** Keeps an app's command routes where Swagger's scan finds them. */
export class ApiDescriber {
  private app!: DescribedApp;
  private methods: readonly ControllerMethod[] = [];
  private plain!: ReadonlyMap<object, PlainRoute>;

  load(app: Omit<DescribedApp, 'taken'>, methods: readonly ControllerMethod[]): void {
    this.app = { ...app, taken: controllerSchemaNames(methods) };
    this.methods = methods;
    this.plain = plainRoutesOf(new Description(this.app, {}));
    this.showPlain();
  }

  /** Lets Swagger see one view, in 3.1 and without our schemas, while `scan` runs. */
  during<T>(view: View, taken: readonly string[], scan: (description: Description) => T): T {
    const description = new Description({ ...this.app, taken: new Set([...this.app.taken, ...taken]) }, view);
    try {
      for (const route of this.app.routes) {
        const described = description.routes.get(route);
        describeToSwagger(route, described && { ...described, object: mapSchemas(described.object, upgradeSchema) });
      }
      this.showControllers(view);
      return scan(description);
    } finally {
      this.showPlain();
    }
  }

  private showPlain(): void {
    for (const route of this.app.routes) {
      const plain = this.plain.get(route);
      describeToSwagger(route, plain?.described, plain?.carriers);
    }
    this.showControllers({});
  }

  private showControllers(view: View): void {
    for (const { controller, handler } of this.methods) {
      const areas = areasOf(handler) ?? areasOf(controller);
      if (areas) excludeFromSwagger(handler, !shows(view, areas));
    }
  }
}
