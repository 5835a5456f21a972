export { checkReplies, type CheckRepliesOptions } from './check/check-replies.js';
export { ReplyMismatchError } from './check/reply-check.js';
export { expectProblem, expectViolation } from './client/assertions.js';
export type { TestUser } from './client/credentials.js';
export { createTestClient, type SendOptions, type TestClient, type TestClientOptions } from './client/test-client.js';
export type { TestReply } from './client/test-reply.js';
