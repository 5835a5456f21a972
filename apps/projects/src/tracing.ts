import { ConsoleSpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';

/** Any OpenTelemetry SDK will do. Once one is registered, each dispatch has a span and each problem a `traceId`. */
export function printSpans(): void {
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(new ConsoleSpanExporter())] }).register();
}
