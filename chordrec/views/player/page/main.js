// The controls, the keyboard, and the start.

const SPEED_STEP = 5; // per cent
const TOGGLES = ["simpler", "numerals", "guitar", "piano"];
const STEPPERS = {
  slower: ["speed", -SPEED_STEP],
  faster: ["speed", SPEED_STEP],
  "transpose-down": ["transpose", -1],
  "transpose-up": ["transpose", 1],
  "capo-down": ["capo", -1],
  "capo-up": ["capo", 1],
};

const easiestCapo = () => DATA.easiestCapo[mod12(settings.transpose)];

function showSettings() {
  const { speed, transpose, capo } = settings;
  byId("speed").value = `${speed}%`;
  byId("transpose").value = transpose > 0 ? `+${transpose}` : String(transpose).replace("-", "−");
  byId("capo").value = capo;
  byId("capo-easiest").textContent = `try ${easiestCapo()}`;
  byId("capo-easiest").disabled = !easiestCapo() || easiestCapo() === capo;
  for (const name of TOGGLES) byId(name).setAttribute("aria-pressed", settings[name]);
  byId("stage").dataset.diagrams = settings.guitar + settings.piano;
  byId("undo").disabled = !song.corrections.length;
  const parts = [keyEntry(0, transpose).name, transpose && `transposed ${byId("transpose").value}`, capo && `capo ${capo}`];
  byId("key").textContent = parts.filter(Boolean).map((part) => `${part} · `).join("");
}

function redraw() {
  arrangeSong();
  showSettings();
  setSpeed();
  drawChart();
  drawPrintedDiagrams();
  setLoop(transport.loop);
}

function change(name, value) {
  settings[name] = name in LIMITS ? clamp(value, ...LIMITS[name]) : value;
  keep(SETTINGS_NAME, settings);
  redraw();
}

function undo() {
  setCorrections(song.corrections.slice(0, -1));
  redraw();
}

function download() {
  const address = URL.createObjectURL(new Blob([correctedLab()], { type: "application/octet-stream" }));
  html("a", { href: address, download: `${DATA.name}.lab` }).click();
}

function toggleTools() {
  const isOpen = byId("tools").classList.toggle("open");
  byId("more").setAttribute("aria-expanded", isOpen);
}

const ACTIONS = {
  play: togglePlay,
  loop: toggleLoop,
  "loop-from": loopFromHere,
  "loop-to": loopToHere,
  correct: () => openEditor(position()),
  undo,
  download,
  print: () => window.print(),
  help: () => byId("shortcuts").showModal(),
  more: toggleTools,
  "capo-easiest": () => change("capo", easiestCapo()),
};
for (const name of TOGGLES) ACTIONS[name] = () => change(name, !settings[name]);
for (const [id, [name, by]] of Object.entries(STEPPERS)) ACTIONS[id] = () => change(name, settings[name] + by);

const SHORTCUTS = {
  " ": ACTIONS.play,
  ArrowLeft: () => step(song.cells, -1),
  ArrowRight: () => step(song.cells, 1),
  ArrowUp: () => step(song.lines, -1),
  ArrowDown: () => step(song.lines, 1),
  Home: () => seek(0),
  l: ACTIONS.loop,
  "[": ACTIONS["loop-from"],
  "]": ACTIONS["loop-to"],
  "-": ACTIONS.slower,
  "+": ACTIONS.faster,
  "=": ACTIONS.faster,
  t: (event) => ACTIONS[event.shiftKey ? "transpose-down" : "transpose-up"](),
  c: (event) => ACTIONS[event.shiftKey ? "capo-down" : "capo-up"](),
  s: ACTIONS.simpler,
  n: ACTIONS.numerals,
  d: seekDoubtful,
  e: ACTIONS.correct,
  z: ACTIONS.undo,
  "?": ACTIONS.help,
};

document.onkeydown = (event) => {
  const shortcut = SHORTCUTS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  // Many keyboards need AltGr or Option to type a bracket.
  const isBrowsers = event.metaKey || ((event.ctrlKey || event.altKey) && !"[]".includes(event.key));
  const pressesButton = event.key === " " && event.target.matches("button:not(.cell), [type=file]");
  if (!shortcut || isBrowsers || pressesButton || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  chart.scrolledAt = -Infinity;
  shortcut(event);
};

for (const [id, action] of Object.entries(ACTIONS)) {
  byId(id).onclick = (event) => {
    if (event.detail) byId(id).blur(); // after a click with the mouse, Space should still play and pause
    action();
  };
}

byId("seek").max = DATA.duration;
byId("seek").oninput = ({ target }) => {
  chart.scrolledAt = -Infinity;
  seek(Number(target.value));
};
byId("open-audio").onchange = ({ target }) => loadSound(target.files[0]);
byId("length").textContent = clock(DATA.duration);

// Another tab with the same song must not overwrite this one's corrections with an older list.
window.onstorage = () => {
  song.corrections = recallCorrections();
  redraw();
};

redraw();
loadSound(embeddedSound());
