/** A request that cannot be served, for a cause that has no place in a source file. */
export class RequestFault extends Error {
  constructor(
    readonly status: 400 | 413 | 422,
    message: string,
  ) {
    super(message);
    this.name = 'RequestFault';
  }
}
