import type { Features } from "./language.js";

/** Adds to a language's features. Lists are joined; for hover and completion an addition that answers wins. */
export function extendFeatures<Input>(
  base: Features<Input>,
  additions: readonly Partial<Features<Input>>[],
): Features<Input> {
  return additions.reduce<Features<Input>>(
    (features, addition) => ({
      hover: (input, offset) => addition.hover?.(input, offset) ?? features.hover(input, offset),
      complete(input, offset) {
        const added = addition.complete?.(input, offset) ?? [];
        return added.length > 0 ? added : features.complete(input, offset);
      },
      inlayHints: (input) => [...features.inlayHints(input), ...(addition.inlayHints?.(input) ?? [])],
      outline: (input) => [...features.outline(input), ...(addition.outline?.(input) ?? [])],
      links: (input) => [...features.links(input), ...(addition.links?.(input) ?? [])],
      actions: (input, offset) => [...features.actions(input, offset), ...(addition.actions?.(input, offset) ?? [])],
      format: (input) => [...features.format(input), ...(addition.format?.(input) ?? [])],
    }),
    base,
  );
}
