/** Called as a solver goes. `fraction` runs from 0 to 1 where the amount of work is known. */
export type Progress = (message: string, fraction?: number) => void;

export const noProgress: Progress = () => undefined;

/** The data and settings admit no answer. The message says why, in the user's terms. */
export class UnsolvableError extends Error {}
