import fc from "fast-check";

fc.configureGlobal({ seed: 20040507, numRuns: 200 });
