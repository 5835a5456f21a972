/** Names the tests that were skipped for want of a service or a browser. With REQUIRE_SERVICES, a skip fails. */
export default class SkipReporter {
  #skipped = new Set();

  onTestResult(_test, { testResults }) {
    for (const { status, ancestorTitles, title } of testResults) {
      const reason = [...ancestorTitles, title].find((name) => name.includes('(needs '));
      if (status === 'pending' && (reason || process.env.REQUIRE_SERVICES)) this.#skipped.add(reason ?? title);
    }
  }

  onRunComplete(_contexts, { numPassedTests, numFailedTests, numPendingTests }) {
    for (const name of this.#skipped) console.log(`Skipped: ${name}`);
    console.log(`${numPassedTests} passed, ${numFailedTests} failed, ${numPendingTests} skipped`);
  }

  getLastError() {
    if (process.env.REQUIRE_SERVICES && this.#skipped.size > 0) return new Error('Tests were skipped.');
  }
}
