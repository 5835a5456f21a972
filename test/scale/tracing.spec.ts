import { context, propagation, SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { IsBoolean } from 'class-validator';
import { Api } from 'nest-command-api';
import { Queued, QueueModule } from 'nest-command-api/queue';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { outcomeOf, useRedisPrefixes } from './support.js';

@Api.Post('/now')
class RunNow {
  @IsBoolean() fails: boolean = false;
}

@Api.Post('/later')
@Queued({ attempts: 1 })
class RunLater extends RunNow {}

function work({ fails }) {
  trace.getTracer('test').startSpan('inside').end();
  if (fails) throw new TypeError('Broken');
}

const [TRACE_ID, PARENT_ID] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const headers = { traceparent: `00-${TRACE_ID}-${PARENT_ID}-01` };

const exporter = new InMemorySpanExporter();
const spansNamed = (name) => exporter.getFinishedSpans().filter((span) => span.name === name);
const switchOff = () => [trace, context, propagation].forEach((api) => api.disable());
beforeEach(() => {
  exporter.reset();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
});
afterEach(switchOff);

describe.each(ADAPTERS)('tracing on %s', (adapter) => {
  const app = useApp(adapter, { providers: [handlerFor(RunNow, work)] });

  it("puts a span, named by operation, between the caller's and the handler's", async () => {
    await app.send('POST /now', { headers });
    const [[span], [inside]] = [spansNamed('runNow'), spansNamed('inside')];
    expect([span.spanContext().traceId, span.parentSpanContext.spanId]).toEqual([TRACE_ID, PARENT_ID]);
    expect(inside.parentSpanContext.spanId).toBe(span.spanContext().spanId);
  });

  it('marks a failure, and names its trace in the problem', async () => {
    const { json } = await app.send('POST /now', { body: { fails: true } });
    const [span] = spansNamed('runNow');
    expect([span.status.code, span.attributes['error.type']]).toEqual([SpanStatusCode.ERROR, 'TypeError']);
    expect(json.traceId).toBe(span.spanContext().traceId);
  });

  it("names the caller's trace in a problem that comes before the dispatch", async () => {
    const { json } = await app.send('POST /now', { headers, body: { fails: 1 } });
    expect([json.status, json.traceId, spansNamed('runNow')]).toEqual([400, TRACE_ID, []]);
  });

  it('adds nothing without an SDK', async () => {
    switchOff();
    const { json } = await app.send('POST /now', { headers, body: { fails: true } });
    expect([json.status, json.traceId]).toEqual([500, undefined]);
  });

  describeWith('TEST_REDIS_URL', 'across the queue', () => {
    const queue = QueueModule.forRoot({
      connection: { url: available.TEST_REDIS_URL },
      keyPrefix: useRedisPrefixes()(),
    });
    const queued = useApp(adapter, { imports: [queue], providers: [handlerFor(RunLater, work)] });

    it("makes the worker's span a child of the request's, job by job", async () => {
      await outcomeOf(queued.send, await queued.send('POST /later'));
      exporter.reset();
      const { problem } = await outcomeOf(
        queued.send,
        await queued.send('POST /later', { headers, body: { fails: true } }),
      );
      const childOf = (id) => spansNamed('runLater').find((span) => span.parentSpanContext?.spanId === id);
      const working = childOf(childOf(PARENT_ID).spanContext().spanId);
      expect(spansNamed('inside')[0].parentSpanContext.spanId).toBe(working.spanContext().spanId);
      expect(problem.traceId).toBe(TRACE_ID);
    });
  });
});
