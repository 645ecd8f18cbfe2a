// The dialog that corrects a chord. It names chords as the chart does, after transposing and capo;
// a correction is stored at the recording's own pitch.

const editor = { form: byId("editor").querySelector("form"), piece: undefined, runs: [], run: undefined };

const shownUp = () => settings.transpose - settings.capo;
const preciseClock = (time) => `${clock(time)}.${Math.floor(10 * time) % 10}`;

function choice(name, value, text, checked) {
  const input = html("input", { type: "radio", name, value });
  input.checked = checked;
  return html("label", {}, input, html("span", {}, text));
}

function fillSelect(select, options, selected) {
  select.replaceChildren(...options.map(([value, text]) => html("option", { value }, text)));
  select.value = selected;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

const noteName = (pitchClass) => DATA.roots[spelling([0, 0, pitchClass], editor.piece.bar.key, shownUp())];

function openEditor(time) {
  audio.pause();
  const pieces = song.cells.flatMap((cell) => cell.parts);
  editor.piece = nearest(pieces, time);
  editor.runs = joined(pieces, (one, other) => sameChord(one.chord, other.chord));
  editor.run = nearest(editor.runs, editor.piece.start);
  const { chord, bar } = editor.piece;
  const name = symbolOf(chord, bar.key, shownUp());
  const [family, bass, root] = hasRoot(chord) ? chord : ["N", 0, keyEntry(bar.key, 0).tonic];
  byId("editor-title").textContent = `Correct ${name} at ${clock(editor.run.start)}`;
  byId("editor-note").hidden = !mod12(shownUp());
  const roots = upTo(12).map((shown) => mod12(shown - shownUp()));
  byId("edit-root").replaceChildren(...roots.map((value) => choice("root", value, noteName(value), value === root)));
  byId("edit-family").replaceChildren(
    ...DATA.families.map((entry, row) => choice("family", row, entry.name, row === family)),
    choice("family", "N", "none", family === "N"),
  );
  offerScopes(name);
  previewCorrection(bass);
  byId("editor").showModal();
  byId("edit-root").querySelector(":checked").focus();
}

function offerScopes(name) {
  const { bar, start, end, chord } = editor.piece;
  const places = editor.runs.filter((run) => sameChord(run.chord, chord)).length;
  byId("scope-whole").textContent = `This chord, ${clock(editor.run.start)} to ${clock(editor.run.end)}`;
  byId("scope-part").textContent = bar.beats ? "This bar, beats" : "Only from";
  byId("scope-every").textContent = `Every ${name} (${places} place${places > 1 ? "s" : ""})`;
  const named = (edges) => edges.map((edge, index) => [edge, bar.beats ? index + 1 : preciseClock(edge)]);
  fillSelect(byId("edit-from"), named(bar.edges.slice(0, -1)), start);
  fillSelect(byId("edit-to"), named(bar.edges.slice(1)), end);
  editor.form.elements.scope.value = "whole";
}

function chosenChord() {
  const { family, root } = editor.form.elements;
  return family.value === "N" ? "N" : [family.value, byId("edit-bass").value, root.value].map(Number);
}

function previewCorrection(bass) {
  const { family, root } = editor.form.elements;
  const { key } = editor.piece.bar;
  const basses = Object.keys(DATA.families[family.value]?.over ?? {}).map(Number);
  const bassName = (step) => notesOf([Number(family.value), step, Number(root.value)], key, shownUp())[0];
  fillSelect(byId("edit-bass"), basses.map((step) => [step, bassName(step) + (step ? "" : " (root)")]), bass);
  byId("edit-bass").disabled = !basses.length;
  const chord = chosenChord();
  const preview = editor.form.querySelector(".preview");
  tint(preview, chord);
  preview.querySelector(".name").replaceChildren(...typeset(symbolOf(chord, key, shownUp())));
  preview.querySelector(".diagrams").replaceChildren(...diagramsOf(chord, key));
}

function chosenRanges() {
  const part = { start: Number(byId("edit-from").value), end: Number(byId("edit-to").value), bar: editor.piece.bar };
  const every = editor.runs.filter((run) => sameChord(run.chord, editor.piece.chord));
  return { whole: [editor.run], part: [part], every }[editor.form.elements.scope.value];
}

editor.form.onchange = ({ target }) => {
  const [from, to] = [byId("edit-from"), byId("edit-to")];
  if (target === from || target === to) {
    editor.form.elements.scope.value = "part";
    if (from.selectedIndex > to.selectedIndex) from.selectedIndex = to.selectedIndex = target.selectedIndex;
  }
  if (target.name === "root" && editor.form.elements.family.value === "N") editor.form.elements.family.value = 0;
  // C/E corrected to Am should not become Am/C♯.
  previewCorrection(["root", "family"].includes(target.name) ? 0 : byId("edit-bass").value);
};

editor.form.onsubmit = () => {
  const edits = chosenRanges().map(({ start, end, bar }) => ({ start, end, label: harteOf(chosenChord(), bar.key) }));
  setCorrections([...song.corrections, edits]);
  byId("editor").close(); // first, so that the focus is back in the chart when that is drawn anew
  redraw();
};

byId("edit-cancel").onclick = () => byId("editor").close();
