import { Problem } from 'nest-command-api';

/** An error about one thing, which the reply names: `{"errors":{"article":["not found"]}}`. */
abstract class SubjectError extends Error {
  constructor(
    readonly subject: string,
    message: string,
  ) {
    super(message);
  }
}

const members = ({ subject }: SubjectError): { subject: string } => ({ subject });

@Problem({ status: 401, title: 'Wrong credentials', members })
export class WrongCredentials extends SubjectError {
  constructor() {
    super('credentials', 'invalid');
  }
}

@Problem({ status: 403, title: 'Not the author', members })
export class NotTheAuthor extends SubjectError {
  constructor(subject: 'article' | 'comment') {
    super(subject, 'forbidden');
  }
}

@Problem({ status: 404, title: 'Not found', members })
export class NotFound extends SubjectError {
  constructor(subject: 'article' | 'comment' | 'profile' | 'user') {
    super(subject, 'not found');
  }
}

@Problem({ status: 409, title: 'Already taken', members })
export class AlreadyTaken extends SubjectError {
  constructor(field: string) {
    super(field, 'has already been taken');
  }
}
