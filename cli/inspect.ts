import { inspectFile } from "../src-core/jobs/inspect.js";
import { formatNumber } from "../src-core/numerics/format-number.js";
import { reportingFailure } from "./failure.js";
import { count, exitStatus, printError, printJson } from "./output.js";

export function inspect(file: string, { json }: { json?: boolean }): number {
  return reportingFailure(file, json, () => {
    const inspection = inspectFile(file);
    const { format, title, rows, columns = [], results, warnings } = inspection;
    const lines = [
      `${file}: ${title} (${format})`,
      ...(rows === undefined ? [] : [`${count(rows, "row")}, ${count(columns.length, "column")}`]),
      ...columns.map(({ name, unit, min, max }, index) => {
        const range = min <= max ? `${formatNumber(min)} to ${formatNumber(max)}` : "no finite value";
        return `  ${index + 1}. ${name}${unit ? ` (${unit})` : ""}: ${range}`;
      }),
      ...Object.entries(results).map(
        ([name, value]) => `${name} = ${typeof value === "number" ? formatNumber(value) : JSON.stringify(value)}`,
      ),
    ];
    if (json) printJson(inspection);
    else console.log(lines.join("\n"));
    for (const warning of warnings) printError(`${file}: ${warning}`);
    return exitStatus.done;
  });
}
