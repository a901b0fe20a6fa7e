/** What Migdal: Convert asks of the job process. */
export const convertCalls = {};
