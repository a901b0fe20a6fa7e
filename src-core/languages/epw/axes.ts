/** The digits in `nk1`, `nk2`, `nk3` and their like. */
export const axes = [1, 2, 3] as const;
