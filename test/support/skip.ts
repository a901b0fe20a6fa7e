import { describe, test } from "vitest";

/** A suite that cannot run where `lack` names something missing. It is then skipped with a notice, or fails in CI. */
export function describeUnless(lack, title, body) {
  if (!lack) return describe(title, body);
  return test(title, ({ skip }) => {
    const notice = `"${title}" needs ${lack}.`;
    if (process.env.CI) throw new Error(notice);
    console.warn(`Skipped: ${notice}`);
    skip(notice);
  });
}
