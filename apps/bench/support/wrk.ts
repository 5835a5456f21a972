import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const SCRIPT = `
local requests, turn = {}, 0
function init(args)
  local body = io.open(args[1] .. "/body"):read("*a")
  if body ~= "" then wrk.method, wrk.body, wrk.headers["Content-Type"] = "POST", body, "application/json" end
  for token in io.lines(args[1] .. "/tokens") do
    wrk.headers["Authorization"] = "Bearer " .. token
    requests[#requests + 1] = wrk.format()
  end
  if #requests == 0 then requests[1] = wrk.format() end
  turn = tonumber(args[2])
end
function request() turn = turn % #requests + 1; return requests[turn] end
function done(summary, latency)
  local e = summary.errors
  print(string.format("RESULT %d %d %d %d %d", summary.requests, summary.duration, latency:percentile(99),
    e.status, e.connect + e.read + e.write + e.timeout))
end`;

export interface LoadPlan {
  readonly url: string;
  /** JSON to post. Without it, the request is a GET. */
  readonly body?: string;
  /** Sent in turn. A run goes on where the one before it stopped. */
  readonly tokens?: readonly string[];
  readonly connections?: number;
  /** Every reply must be a refusal. Otherwise none may be. */
  readonly refused?: boolean;
}

export interface LoadResult {
  readonly requests: number;
  readonly rate: number;
  /** In milliseconds. */
  readonly p99: number;
}

/** Load on loopback, from wrk on the second core. */
export class Load {
  private readonly folder = mkdtempSync(join(tmpdir(), 'bench-'));
  private sent = 0;

  constructor(private readonly plan: LoadPlan) {
    assert.equal(new URL(plan.url).hostname, '127.0.0.1');
    writeFileSync(join(this.folder, 'load.lua'), SCRIPT);
    writeFileSync(join(this.folder, 'body'), plan.body ?? '');
    writeFileSync(join(this.folder, 'tokens'), plan.tokens?.join('\n') ?? '');
    process.setMaxListeners(0).once('exit', () => rmSync(this.folder, { recursive: true }));
  }

  async run(seconds: number): Promise<LoadResult> {
    const { url, connections = 32, refused } = this.plan;
    const wrk = ['wrk', '-t1', `-c${connections}`, `-d${seconds}`, '--timeout=10', '-s', join(this.folder, 'load.lua')];
    const { stdout } = await promisify(execFile)('taskset', [
      '-c',
      '1',
      ...wrk,
      url,
      '--',
      this.folder,
      `${this.sent}`,
    ]);
    const [requests, microseconds, p99, refusals, failures] = /RESULT (.*)/.exec(stdout)![1].split(' ').map(Number);
    assert.deepEqual({ refusals, failures }, { refusals: refused ? requests : 0, failures: 0 }, `${url}\n${stdout}`);
    this.sent += requests + connections + 1;
    return { requests, rate: (requests / microseconds) * 1e6, p99: p99 / 1000 };
  }
}
