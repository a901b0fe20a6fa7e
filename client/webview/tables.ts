import { plainText, type FigureTable } from "../../src-core/figures/figure.js";
import { element } from "./dom.js";

const maxRows = 5000;

/** As text that can be selected and copied. */
export function tableNode({ title, headings, rows }: FigureTable): HTMLElement {
  const cut = rows.length > maxRows ? ` (the first ${maxRows} of ${rows.length})` : "";
  const body = rows
    .slice(0, maxRows)
    .map(({ cells, flag }) =>
      element(
        "tr",
        { className: flag ? "flagged" : "" },
        ...cells.map((cell) => element("td", {}, plainText(cell))),
        element("td", {}, flag ? `⚠ ${plainText(flag)}` : ""),
      ),
    );
  return element(
    "table",
    {},
    element("caption", {}, plainText(title) + cut),
    element(
      "thead",
      {},
      element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, plainText(heading)))),
    ),
    element("tbody", {}, ...body),
  );
}
