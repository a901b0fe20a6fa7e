import type { Language } from "../language.js";
import { namelistLanguage } from "../namelist/language.js";
import { epwCatalogue } from "./catalogue/index.js";
import { loggedRelease } from "./log.js";

export const epw = namelistLanguage({
  id: "epw",
  title: "EPW",
  namelists: [{ name: "inputepw", catalogue: epwCatalogue }],
  fileName: /(?:^|[._-])epw[\w.-]*\.inp?$/i,
  pinned: (releases) => releases.epw,
  logged: loggedRelease,
  rules: [],
});

export const epwLanguages: readonly Language[] = [epw];
