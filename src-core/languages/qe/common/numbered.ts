import type { Keyword } from "../../catalogue.js";

/** `dim#` as `dim1`, `dim2`, …; a `#` in the description is replaced too. */
export function numbered(count: number, keyword: Keyword): Keyword[] {
  return Array.from({ length: count }, (_, index) => ({
    ...keyword,
    name: keyword.name.replace("#", `${index + 1}`),
    description: keyword.description.replaceAll("#", `${index + 1}`),
  }));
}
