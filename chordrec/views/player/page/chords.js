// Look-ups in the tables that tables.py wrote. A chord is [family, bass, root], or "N" or "X".
// A key is one of the song's keys, as a row of DATA.keys.

const hasRoot = (chord) => Array.isArray(chord);
const sameChord = (one, other) => String(one) === String(other);
const entryOf = ([family, bass]) => DATA.families[family].over[bass];
const keyEntry = (key, up) => DATA.keys[key][mod12(up)];
const aboveTonic = (chord, key) => mod12(chord[2] - keyEntry(key, 0).tonic);

/** The row of DATA.roots that spells the root, once both chord and key have moved `up`. */
const spelling = (chord, key, up) =>
  keyEntry(key, up).spellings[chord[0]].charCodeAt(mod12(chord[2] + up)) - "a".charCodeAt(0);

function symbolOf(chord, key, up) {
  if (!hasRoot(chord)) return chord === "N" ? "N.C." : chord;
  return entryOf(chord).symbols[spelling(chord, key, up)];
}

const notesOf = (chord, key, up) => entryOf(chord).notes[spelling(chord, key, up)].split(" ");

/** Undefined where there is no key to count from. */
const numeralOf = (chord, key) =>
  hasRoot(chord) ? entryOf(chord).numerals[keyEntry(key, 0).mode]?.[aboveTonic(chord, key)] : undefined;

function simplified(chord, key) {
  if (!hasRoot(chord)) return chord;
  return [DATA.families[chord[0]].simpler[keyEntry(key, 0).mode][aboveTonic(chord, key)], 0, chord[2]];
}

const harteOf = (chord, key) =>
  hasRoot(chord) ? DATA.harteRoots[spelling(chord, key, 0)] + entryOf(chord).harte : chord;

/** The chord of a label that harteOf wrote, or undefined. */
function chordOfHarte(label) {
  if (label === "N" || label === "X") return label;
  const root = DATA.pitchClasses[DATA.harteRoots.indexOf(label.split(":")[0])];
  for (const [family, { over }] of DATA.families.entries()) {
    const bass = Object.keys(over).find((step) => over[step].harte === label.slice(label.indexOf(":")));
    if (bass !== undefined && root !== undefined) return [family, Number(bass), root];
  }
  return undefined;
}

/** A name as type: the root or numeral large, and the rest smaller. */
function typeset(name) {
  const [, head, tail] = name.match(/^(N\.C\.|[A-G][♭♯]*|[♭♯]*[IViv]+|)(.*)$/);
  const signed = (text) =>
    text.split(/([♭♯])/).map((part, index) => (index % 2 ? html("span", { class: "sign" }, part) : part));
  return [...signed(head), html("small", {}, ...signed(tail))];
}

function tint(node, chord) {
  node.classList.toggle("silent", !hasRoot(chord));
  node.classList.toggle("minor", hasRoot(chord) && DATA.families[chord[0]].minor);
  if (hasRoot(chord)) node.style.setProperty("--hue", DATA.hues[chord[2]]);
}
