import type { Language } from "../language.js";
import { namelistLanguage } from "../namelist/language.js";
import { epwCatalogue } from "./catalogue/index.js";
import { counterpart } from "./changed-types.js";
import { epwFeatures } from "./features.js";
import { loggedRelease } from "./log.js";
import { epwRules } from "./rules/index.js";

export const epw = namelistLanguage({
  id: "epw",
  title: "EPW",
  namelists: [{ name: "inputepw", catalogue: epwCatalogue, counterpart }],
  fileName: /(?:^|[._-])epw[\w.-]*\.inp?$/i,
  pinned: (releases) => releases.epw,
  logged: loggedRelease,
  rules: epwRules,
  features: [epwFeatures],
});

export const epwLanguages: readonly Language[] = [epw];
