import type { Context, Span } from '@opentelemetry/api';
import { loadOpenTelemetry, type OpenTelemetry } from '../../support/src/open-telemetry.js';
import { type HttpRequest, type OperationAdditions, OperationExtension } from './extensions.js';
import type { Operation } from './model/operation.js';

/** A span for each dispatch, where `@opentelemetry/api` is installed. */
export class Tracing extends OperationExtension {
  /** Outermost, so that what other extensions do around a dispatch is inside its span. */
  override readonly priority = 10_000;
  private readonly traceIds = new WeakMap<HttpRequest, string>();
  private readonly isOff: () => boolean;

  private constructor(private readonly api: OpenTelemetry) {
    super();
    // An SDK can be registered at any time. Until then the provider is a proxy with no delegate.
    const idle = new api.ProxyTracerProvider().getDelegate();
    this.isOff = () => (api.trace.getTracerProvider() as { getDelegate?(): unknown }).getDelegate?.() === idle;
  }

  static async load(): Promise<Tracing | undefined> {
    const api = await loadOpenTelemetry();
    return api && new Tracing(api);
  }

  override extend(operation: Operation): OperationAdditions {
    return {
      aroundDispatch: (request, dispatch) => (this.isOff() ? dispatch() : this.inSpan(operation, request, dispatch)),
    };
  }

  /** The trace of the request's dispatch; before that, the one that it came in. */
  traceIdOf(request: HttpRequest): string | undefined {
    if (this.isOff()) return undefined;
    const traceId = this.traceIds.get(request) ?? this.api.trace.getSpanContext(this.parentOf(request))?.traceId;
    return traceId && this.api.isValidTraceId(traceId) ? traceId : undefined;
  }

  private inSpan(
    { operationId, message, method, path }: Operation,
    request: HttpRequest,
    dispatch: () => unknown,
  ): Promise<unknown> {
    const attributes = { 'command_api.message': message.name, 'command_api.route': `${method} ${path}` };
    const tracer = this.api.trace.getTracer('nest-command-api');
    return tracer.startActiveSpan(operationId, { attributes }, this.parentOf(request), async (span) => {
      this.traceIds.set(request, span.spanContext().traceId);
      try {
        return await dispatch();
      } catch (error) {
        this.markFailed(span, error);
        throw error;
      } finally {
        span.end();
      }
    });
  }

  /** Without HTTP instrumentation no span is active, and the headers name the parent. */
  private parentOf({ headers }: HttpRequest): Context {
    const { context, propagation, trace } = this.api;
    return trace.getActiveSpan() ? context.active() : propagation.extract(context.active(), headers);
  }

  private markFailed(span: Span, error: unknown): void {
    span.recordException(error as Error);
    span.setAttribute('error.type', Object(error).constructor?.name ?? 'Error');
    span.setStatus({ code: this.api.SpanStatusCode.ERROR });
  }
}
