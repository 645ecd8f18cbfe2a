// What the browser keeps between visits: the corrections, and the reader's settings.

const STORED_VERSION = 1;
const LIMITS = { speed: [40, 150], transpose: [-11, 11], capo: [0, 11] };

function recall(name) {
  try {
    const stored = JSON.parse(localStorage.getItem(`chordrec:${DATA.id}:${name}`));
    return stored?.version === STORED_VERSION ? stored.value : undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser refuses, as some do for local files and in private windows. */
function keep(name, value) {
  try {
    localStorage.setItem(`chordrec:${DATA.id}:${name}`, JSON.stringify({ version: STORED_VERSION, value }));
    return true;
  } catch {
    return false;
  }
}

// A page made anew with another --transpose, --capo or --roman starts as it was asked to.
const SETTINGS_NAME = `settings:${DATA.view.transpose}:${DATA.view.capo}:${DATA.view.numerals}`;

function recallSettings() {
  const roomy = matchMedia("(min-width: 860px)").matches;
  const usual = { speed: 100, simpler: false, guitar: true, piano: roomy, ...DATA.view };
  const stored = recall(SETTINGS_NAME) ?? {};
  const isValid = (name, value) =>
    name in LIMITS ? Number.isInteger(value) && value === clamp(value, ...LIMITS[name]) : typeof value === "boolean";
  for (const name in usual) if (isValid(name, stored[name])) usual[name] = stored[name];
  return usual;
}

const settings = recallSettings();

/** A list of steps to undo, each a list of { start, end, label }. */
function recallCorrections() {
  const isEdit = (edit) => edit?.start < edit?.end && typeof edit.label === "string" && chordOfHarte(edit.label);
  const stored = recall("corrections");
  return Array.isArray(stored) ? stored.filter((step) => Array.isArray(step) && step.every(isEdit)) : [];
}
