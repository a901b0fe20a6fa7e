/** What the palette's Wannier tools ask of the job process. */
export const wannierToolCalls = {};
