/** What scripts and template engines fill in: `$X`, `${X}`, `$(x)`, `{{ x }}`, `{x}`, `<x>`, `@X@`, `%X%`, `%s`, `XXX`. */
export const placeholderPattern =
  /\$\w+|\$\{[^{}\n]{0,80}\}|\$\(\(?[^()\n]{0,80}\)\)?|\{\{[^{}\n]{0,80}\}\}|\{[\w.:]{0,80}\}|<\w{1,80}>|@\w{1,80}@|%\w{1,80}%|%[\d.]{0,8}[sdfg]\b|\bX{3,}\b/;

export function hasPlaceholder(text: string): boolean {
  return placeholderPattern.test(text);
}

/** Shell scripts hold inputs too, but are not inputs themselves. */
export function isScript(text: string): boolean {
  return text.startsWith("#!/") || /^[ \t]*cat\b[^\n]{0,200}<</m.test(text);
}
