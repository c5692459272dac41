/**
 * Returned in place of a result when the call cannot finish now. The caller saves itself and returns it too.
 *
 * It has a file to itself because only then does the bundler write it out as `null`, which V8 tests for in one step.
 */
export const SUSPEND = null;
