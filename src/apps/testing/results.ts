/** What came of a spec file. All text is Unicode, and may hold anything that a script wrote. */

export interface TestResult {
  /** With the names of its `describe` blocks in front. */
  readonly name: string;
  readonly status: "passed" | "failed" | "skipped";
  readonly message?: string;
  /** What it printed. */
  readonly output: string;
  readonly seconds: number;
}

export interface FileResult {
  /** As the user would type it. */
  readonly file: string;
  readonly tests: readonly TestResult[];
}

export function tally(files: readonly FileResult[]): Record<TestResult["status"] | "seconds", number> {
  const counts = { passed: 0, failed: 0, skipped: 0, seconds: 0 };
  for (const { status, seconds } of files.flatMap(({ tests }) => tests)) {
    counts[status]++;
    counts.seconds += seconds;
  }
  return counts;
}
