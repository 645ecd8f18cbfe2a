// The chart in bars, the strip of colours under the slider, and the diagrams for printing.

const HANDS_OFF_MS = 4000; // after the reader scrolls, the chart leaves them in peace for this long
const CROWDED_LETTERS = 9; // as many as a quarter of a phone's width holds
const MOST_PRINTED_DIAGRAMS = 20;

const chart = { current: undefined, scrolledAt: -Infinity };

function drawChart() {
  let key = 0;
  const passages = DATA.passages.map((passage) => {
    const section = html("section", { class: "passage" });
    const isSilent = passage.lines.flat().every((bar) => bar.shownCells.every((cell) => cell.shown === "N"));
    section.classList.toggle("unprinted", isSilent);
    for (const line of passage.lines) {
      const bars = line.map((bar) => {
        const isNewKey = bar.key !== key;
        key = bar.key;
        return drawBar(bar, isNewKey);
      });
      const margin = html("div", { class: "margin" }, html("time", {}, clock(line.start)));
      if (passage.name && line === passage.lines[0]) margin.prepend(passageButton(passage));
      const kind = line.some((bar) => lettersIn(bar) > CROWDED_LETTERS) ? "bars crowded" : "bars";
      section.append(html("div", { class: "line" }, margin, html("div", { class: kind }, ...bars)));
    }
    return section;
  });
  const hadFocus = byId("chart").contains(document.activeElement);
  byId("chart").replaceChildren(...passages);
  chart.current = undefined;
  if (hadFocus) nearest(song.cells, position()).node.focus({ preventScroll: true });
  drawStrip();
}

function passageButton(passage) {
  const label = `Loop ${passage.name} at ${clock(passage.start)}`;
  const button = html("button", { class: "letter", tabindex: -1, title: label, "aria-label": label }, passage.name);
  button.classList.toggle("word", passage.name.length > 2);
  button.onclick = () => {
    setLoop(passage);
    seek(passage.start);
  };
  return button;
}

/** The room that a bar needs. The style sheet shrinks the type until this many letters fit. */
const lettersIn = (bar) =>
  bar.shownCells.reduce((sum, cell) => sum + 1.3 + 0.75 * nameOf(cell).length + cell.doubtful / 2, 0);

function drawBar(bar, isNewKey) {
  const cells = html("div", { class: "cells" }, ...bar.shownCells.map(drawCell));
  cells.style.setProperty("--letters", lettersIn(bar));
  bar.node = html("div", { class: "bar" }, cells);
  const keyName = isNewKey && keyEntry(bar.key, settings.transpose).name;
  const isOdd = bar.beats && bar.beats !== DATA.metre;
  if (keyName || isOdd) {
    const beats = isOdd ? html("span", {}, `${bar.beats} beat${bar.beats > 1 ? "s" : ""}`) : "";
    bar.node.prepend(html("div", { class: "remark" }, keyName ? html("b", {}, keyName) : "", " ", beats));
  }
  return bar.node;
}

function drawCell(cell) {
  const name = nameOf(cell);
  const state = cell.corrected ? ", corrected" : cell.doubtful ? ", doubtful" : "";
  const label = `${name} at ${clock(cell.start)}${state}`;
  const text = html("span", { class: "name" }, ...typeset(name));
  const node = html("button", { class: "cell", tabindex: -1, "aria-label": label }, text);
  const beats = cell.bar.edges.filter((edge) => edge >= cell.start && edge < cell.end).length;
  if (cell.bar.beats) node.append(html("span", { class: "beats" }, ...upTo(beats).map(() => html("i"))));
  node.style.flexGrow = Math.max(beats, 1);
  node.classList.toggle("held", nearest(song.runs, cell.start).start < cell.start);
  node.classList.toggle("doubtful", cell.doubtful);
  node.classList.toggle("corrected", cell.corrected);
  if (state) node.title = cell.corrected ? "Corrected" : "Doubtful: double-click to correct";
  tint(node, cell.shown);
  node.onclick = (event) => (event.shiftKey ? loopBetween(nearest(song.bars, position()), cell.bar) : seek(cell.start));
  node.ondblclick = () => openEditor(cell.start);
  cell.node = node;
  return node;
}

function placeOnTrack(node, { start, end }) {
  node.style.left = `${(100 * start) / DATA.duration}%`;
  node.style.width = `${(100 * (Math.min(end, DATA.duration) - start)) / DATA.duration}%`;
}

function drawStrip() {
  byId("strip").replaceChildren();
  for (const run of song.runs) {
    const stripe = byId("strip").appendChild(html("i"));
    tint(stripe, run.shown);
    placeOnTrack(stripe, run);
  }
}

/** The song's chords in order of appearance; if there are too many for a sheet, the commonest. */
function drawPrintedDiagrams() {
  const chords = new Map();
  for (const run of song.runs.filter((run) => hasRoot(run.shown))) {
    const known = chords.get(String(run.shown)) ?? { run, seconds: 0 };
    chords.set(String(run.shown), { ...known, seconds: known.seconds + run.end - run.start });
  }
  const commonest = [...chords.values()].sort((a, b) => b.seconds - a.seconds).slice(0, MOST_PRINTED_DIAGRAMS);
  const figures = [...chords.values()]
    .filter((chord) => commonest.includes(chord))
    .flatMap(({ run }) => {
      const [diagram] = diagramsOf(run.shown, run.bar.key);
      return diagram ? [html("figure", {}, html("div", { class: "name" }, ...typeset(nameOf(run))), diagram)] : [];
    });
  byId("song-chords").replaceChildren(...figures);
}

function followInChart(time) {
  const cell = nearest(song.cells, time);
  if (cell !== chart.current) {
    chart.current?.node.removeAttribute("aria-current");
    chart.current?.node.setAttribute("tabindex", -1);
    cell.node.setAttribute("aria-current", "true");
    cell.node.setAttribute("tabindex", 0);
    if (document.activeElement.matches(".cell")) cell.node.focus({ preventScroll: true });
    if (cell.bar !== chart.current?.bar) scrollToCell(cell);
    chart.current = cell;
  }
  cell.node.style.setProperty("--played", clamp((time - cell.start) / (cell.end - cell.start), 0, 1));
}

/** While the song plays its line stays near the top, with what is to come below it. */
function scrollToCell(cell) {
  if (performance.now() - chart.scrolledAt < HANDS_OFF_MS) return;
  const pane = byId("chart");
  const [frame, box] = [pane.getBoundingClientRect(), cell.node.getBoundingClientRect()];
  if (audio.paused && box.top >= frame.top && box.bottom <= frame.bottom) return;
  pane.scrollTo({ top: pane.scrollTop + box.top - frame.top - Math.min(0.25 * frame.height, 2 * box.height) });
}

// A click counts too: the chart must not move between the two clicks of a double-click.
for (const type of ["wheel", "touchmove", "pointerdown"]) {
  byId("chart").addEventListener(type, () => (chart.scrolledAt = performance.now()), { passive: true });
}
