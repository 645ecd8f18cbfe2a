// Drawings of the grips and keys that Python chose.

const STRING_GAP = 16;
const FRET_GAP = 20;
const FRETS_DRAWN = 4;

/** `up` semitones from the recording's pitch. */
function guitarDiagram(chord, key, up) {
  const grip = entryOf(chord).guitar[mod12(chord[2] + up)];
  if (!grip) return html("p", { class: "guitar" }, "No guitar grip");
  const [frets, fingers] = [grip.slice(0, 6), grip.slice(6)];
  const first = Math.max(...frets) <= FRETS_DRAWN ? 1 : Math.min(...frets.filter((fret) => fret > 0));
  const x = (string) => string * STRING_GAP;
  const y = (fret) => (fret - first + 0.5) * FRET_GAP;
  const label = `${symbolOf(chord, key, up)} on guitar: ${frets.map((fret) => (fret < 0 ? "x" : fret)).join(" ")}`;
  const picture = svg("svg", { class: "guitar", viewBox: "-24 -18 116 102", role: "img", "aria-label": label });
  const across = upTo(FRETS_DRAWN + 1).map((fret) => `M0 ${fret * FRET_GAP}H${x(5)}`);
  const down = upTo(6).map((string) => `M${x(string)} 0V${FRETS_DRAWN * FRET_GAP}`);
  picture.append(
    svg("path", { class: "neck", d: [...across, ...down].join("") }),
    first === 1
      ? svg("path", { class: "nut", d: `M-0.5 -1H${x(5) + 0.5}` })
      : svg("text", { class: "fret", x: -10, y: y(first) + 4 }, first),
  );
  for (const [string, fret] of frets.entries()) {
    if (fret === 0) picture.append(svg("circle", { class: "mark", cx: x(string), cy: -10, r: 3.5 }));
    if (fret < 0) picture.append(svg("path", { class: "mark", d: `M${x(string) - 3} -13l6 6m0 -6l-6 6` }));
  }
  for (const finger of new Set(fingers.filter(Boolean))) {
    const [low, high] = [fingers.indexOf(finger), fingers.lastIndexOf(finger)];
    const [left, middle] = [x(low), y(frets[low])];
    picture.append(
      svg("rect", { class: "finger", x: left - 7, y: middle - 7, width: x(high) - left + 14, height: 14, rx: 7 }),
      svg("text", { class: "on-finger", x: (left + x(high)) / 2, y: middle + 3.5 }, finger),
    );
  }
  return picture;
}

// Where each key of an octave is centred, in white keys from C. Black keys lie between them.
const KEY_PLACES = [0, 0.42, 1, 1.58, 2, 3, 3.38, 4, 4.5, 5, 5.62, 6];
const KEY_WIDTH = 18;
const keyPlace = (key) => 7 * Math.floor(key / 12) + KEY_PLACES[key % 12];
const isWhite = (key) => Number.isInteger(keyPlace(key));

function pianoDiagram(chord, key, up) {
  const steps = entryOf(chord).piano;
  const bass = mod12(chord[2] + up + steps[0]);
  const pressed = steps.map((step) => bass + step - steps[0]);
  const names = notesOf(chord, key, up);
  // The keyboard begins and ends where two white keys meet, so that no black key is cut in half.
  const lowest = bass < 5 ? 0 : 5;
  const highest = [16, 23, 28].find((end) => end >= Math.max(pressed.at(-1), lowest + 16));
  const keys = upTo(highest + 1).slice(lowest);
  const centre = (key) => (keyPlace(key) - keyPlace(lowest) + 0.5) * KEY_WIDTH;
  const picture = svg("svg", {
    class: "piano",
    viewBox: `-1 -1 ${centre(highest) + KEY_WIDTH / 2 + 2} 90`,
    role: "img",
    "aria-label": `${symbolOf(chord, key, up)} on piano: ${names.join(" ")}`,
  });
  for (const key of [...keys.filter(isWhite), ...keys.filter((key) => !isWhite(key))]) {
    const [colour, width, height] = isWhite(key) ? ["white", KEY_WIDTH, 72] : ["black", 12, 45];
    const place = pressed.indexOf(key);
    const shape = { x: centre(key) - width / 2, y: 0, width, height, rx: 2 };
    picture.append(svg("rect", { class: colour + (place < 0 ? "" : " pressed"), ...shape }));
    if (place < 0) continue;
    picture.append(
      svg("circle", { class: "touch", cx: centre(key), cy: height - 10, r: 3.5 }),
      svg("text", { class: "note", x: centre(key), y: 86 }, names[place]),
    );
  }
  return picture;
}

/** A piano has no capo, so it shows the chord as it sounds. */
function diagramsOf(chord, key) {
  if (!hasRoot(chord)) return [];
  return [
    ...(settings.guitar ? [guitarDiagram(chord, key, settings.transpose - settings.capo)] : []),
    ...(settings.piano ? [pianoDiagram(chord, key, settings.transpose)] : []),
  ];
}
