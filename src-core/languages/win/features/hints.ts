import type { InlayHint } from "../../language.js";
import { blocks } from "../catalogue/blocks.js";
import { IndexList } from "../index-list.js";
import type { WinInput } from "../input.js";
import type { ProjectionRow } from "../projections/block.js";
import { orbitalName } from "../projections/orbitals.js";
import { unitNamedIn } from "../rows.js";

function settingHints(input: WinInput): InlayHint[] {
  return [...input.bound.values()].flatMap(({ keyword, setting, value }) => {
    const offset = setting.end;
    if (value instanceof IndexList)
      return value.count > value.ranges.length ? { offset, label: `${value.count} in all` } : [];
    if (keyword.name === "mp_grid" && input.kCount) return { offset, label: `${input.kCount} k-points` };
    return keyword.unit && value !== undefined && /[\d.]$/.test(setting.value.text)
      ? { offset, label: keyword.unit }
      : [];
  });
}

/** For lengths in a block that names no unit. */
function unitHints(input: WinInput): InlayHint[] {
  return blocks.flatMap(({ name, takesUnit }) => {
    const block = takesUnit && name !== "projections" ? input.closedBlock(name) : undefined;
    const first = block?.rows.at(0);
    return block && first && !unitNamedIn(input.source.slice(first)) ? { offset: block.heading.end, label: "Å" } : [];
  });
}

function rowHint({ span, line, centres, spins, count, first }: ProjectionRow): InlayHint[] {
  if (!line) return [];
  const names = line.orbitals.map(orbitalName).join(", ");
  const markdown = `Numbered by centre, then by orbital (${names}), then by spin.`;
  if (!count || !centres || !spins)
    return [{ offset: span.end, label: `${line.orbitals.length} on each centre`, markdown }];
  const factors = [centres.length, line.orbitals.length, ...(spins.length > 1 ? [spins.length] : [])];
  const indices = first === undefined ? "" : `#${first}${count > 1 ? `-${first + count - 1}` : ""}: `;
  return [{ offset: span.end, label: `${indices}${factors.join(" × ")} = ${count}`, markdown }];
}

function projectionHints({ projections, wannierCount = 0 }: WinInput): InlayHint[] {
  if (!projections) return [];
  const { block, rows, count, isRandom } = projections;
  const random = isRandom && count !== undefined && count < wannierCount ? ` + ${wannierCount - count} random` : "";
  return [
    ...(count === undefined ? [] : [{ offset: block.heading.end, label: `${count}${random} in all` }]),
    ...rows.flatMap(rowHint),
  ];
}

export function inlayHints(input: WinInput): InlayHint[] {
  return [...settingHints(input), ...unitHints(input), ...projectionHints(input)].sort((a, b) => a.offset - b.offset);
}
