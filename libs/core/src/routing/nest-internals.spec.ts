import {
  Catch,
  Controller,
  Get,
  Injectable,
  Module,
  Scope,
  UseFilters,
  UseGuards,
  UseInterceptors,
  UsePipes,
  Version,
} from '@nestjs/common';
import { APP_GUARD, ApplicationConfig, ModuleRef, ModulesContainer, NestFactory, RouterModule } from '@nestjs/core';
import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { KEYS } from './metadata-keys.js';
import { NestInternals } from './nest-internals.js';

@Injectable({ scope: Scope.REQUEST })
class ScopedGlobalGuard {
  canActivate = () => true;
}
@Injectable()
class LateGuard {
  canActivate = () => true;
}
@Catch(RangeError)
class NamedFilter {
  catch = jest.fn();
}

@Module({})
class InnerModule {}
@Module({
  imports: [InnerModule, RouterModule.register([{ path: 'inner', module: InnerModule }])],
  providers: [{ provide: APP_GUARD, useClass: ScopedGlobalGuard }],
})
class AppModule {}

describe('what we rely on inside Nest', () => {
  let app, nest: NestInternals, inner;

  beforeAll(async () => {
    app = await NestFactory.create(AppModule, { logger: false });
    const modules = app.get(ModulesContainer);
    nest = new NestInternals(app.get(ModuleRef), modules, app.get(ApplicationConfig));
    inner = [...modules.values()].find(({ metatype }) => metatype === InnerModule);
  });
  afterAll(() => app.close());

  it('keeps the prefix of RouterModule where we read it', () => expect(nest.pathOf(inner)).toBe('/inner'));

  it('builds the enhancers of a controller that is added late, the request-scoped global ones too', async () => {
    @Controller()
    @UseGuards(LateGuard)
    class Late {}
    const mounted = await nest.mount({
      type: Late,
      handler: (() => undefined) as () => never,
      module: inner,
      injectables: [{ type: LateGuard, method: 'canActivate' }],
      ownFilterCount: 0,
    });
    expect((await mounted.enhancersFor({})).guards).toEqual([expect.any(ScopedGlobalGuard), expect.any(LateGuard)]);
  });

  it('tells a filter for a named error from one that catches all', () => {
    const [named, all] = [new NamedFilter(), { catch: jest.fn() }];
    app.useGlobalFilters(named, all);
    const filters = nest.globalFilters();
    expect([new RangeError(), new TypeError()].map((error) => filters.runSpecific(error, {}, {}))).toEqual([
      true,
      false,
    ]);
    expect([named.catch.mock.calls.length, all.catch.mock.calls.length]).toEqual([1, 0]);
  });

  it('records its decorators under the keys that we read', () => {
    class Message {}
    @Controller({ host: 'example.com' })
    @UseGuards(LateGuard)
    @UseInterceptors(LateGuard)
    @UseFilters(NamedFilter)
    @UsePipes(LateGuard)
    @CommandHandler(Message)
    @QueryHandler(Message)
    class Marked {
      @Get() @Version('1') get() {}
    }
    const recorded = [Marked, Marked.prototype.get].flatMap((target) => Reflect.getMetadataKeys(target));
    expect(recorded).toEqual(expect.arrayContaining(Object.values(KEYS)));
  });
});
