/** Test results and coverage, as text for a person and as JUnit and lcov files for other programs. */
import { type FileResult, type TestResult, tally } from "./results.js";

/** Each line that has code and how often it ran, by file. */
export type LineCounts = ReadonlyMap<string, ReadonlyMap<number, number>>;

const MARKS = { passed: "✓", failed: "✗", skipped: "-" };

const indent = (text: string): string => text.replace(/\n$/, "").replace(/^/gm, "      ");

function testText({ name, status, message, output }: TestResult): string {
  const title = `  ${MARKS[status]} ${name}`;
  if (status !== "failed") return title;
  return [title, indent(message ?? ""), ...(output === "" ? [] : [indent(`It printed:\n${output}`)])].join("\n");
}

export const fileText = ({ file, tests }: FileResult): string => [file, ...tests.map(testText)].join("\n");

export function summaryText(files: readonly FileResult[]): string {
  const { passed, failed, skipped } = tally(files);
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
}

/** XML 1.0 cannot hold most control characters even as references. */
const escapeXml = (text: string): string =>
  text
    .replace(/[^\t\n\r\u0020-\ufffd]/g, "\ufffd")
    .replace(/[<>&"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

function countsXml(files: readonly FileResult[]): string {
  const { passed, failed, skipped, seconds } = tally(files);
  return `tests="${passed + failed + skipped}" failures="${failed}" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
}

function testXml({ name, status, message = "", output, seconds }: TestResult, file: string): string {
  const failure = `<failure message="${escapeXml(message.split("\n")[0])}">${escapeXml(message)}</failure>`;
  const outcome = { passed: "", failed: failure, skipped: "<skipped/>" }[status];
  const printed = output === "" ? "" : `<system-out>${escapeXml(output)}</system-out>`;
  return `    <testcase classname="${escapeXml(file)}" name="${escapeXml(name)}" time="${seconds.toFixed(3)}">${outcome}${printed}</testcase>\n`;
}

export function junitXml(files: readonly FileResult[]): string {
  const suites = files.map((result) => {
    const tests = result.tests.map((test) => testXml(test, result.file)).join("");
    return `  <testsuite name="${escapeXml(result.file)}" ${countsXml([result])}>\n${tests}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${countsXml(files)}>\n${suites.join("")}</testsuites>\n`;
}

const inOrder = (lines: ReadonlyMap<number, number>): [number, number][] => [...lines].sort(([a], [b]) => a - b);
const hitsIn = (lines: ReadonlyMap<number, number>): number => [...lines.values()].filter((count) => count > 0).length;

export function lcovFile(files: LineCounts): string {
  const records = [...files].map(([file, lines]) => {
    const counts = inOrder(lines).map(([line, count]) => `DA:${line},${count}\n`);
    return `SF:${file.replace(/[\r\n]/g, " ")}\n${counts.join("")}LF:${lines.size}\nLH:${hitsIn(lines)}\nend_of_record\n`;
  });
  return records.join("");
}

/** The lines that never ran, with neighbours in the code joined, as in "3, 7-12". */
function missedLines(lines: ReadonlyMap<number, number>): string {
  const runs: number[][] = [];
  inOrder(lines).forEach(([line, count], index, all) => {
    if (count > 0) return;
    if (index > 0 && all[index - 1][1] === 0) runs[runs.length - 1][1] = line;
    else runs.push([line]);
  });
  return runs.map((run) => run.join("-")).join(", ");
}

export function coverageText(files: LineCounts): string {
  const rows = [...files].map(([file, lines]) => {
    const percent = lines.size === 0 ? 100 : Math.floor((100 * hitsIn(lines)) / lines.size);
    const missed = missedLines(lines);
    return `${String(percent).padStart(5)}%  ${file}${missed && ` (not run: ${missed})`}`;
  });
  return ["Line coverage", ...(rows.length > 0 ? rows : ["  The specs loaded no other file."])].join("\n");
}
