// The song with the reader's corrections laid over it.

const song = {
  corrections: recallCorrections(),
  bars: [],
  lines: [],
  cells: [], // a chord within a bar, as it is shown
  runs: [], // a chord for as long as it is held
};

for (const passage of DATA.passages) {
  for (const line of passage.lines) {
    for (const bar of line) {
      Object.assign(bar, { start: bar.edges[0], end: bar.edges.at(-1), passage, line });
      song.bars.push(bar);
    }
    song.lines.push(Object.assign(line, { start: line[0].start, end: line.at(-1).end }));
  }
  Object.assign(passage, { start: passage.lines[0].start, end: passage.lines.at(-1).end });
}

/** `pieces` with each of `edits` in turn cut into them. */
function overlaid(pieces, edits) {
  for (const edit of edits) {
    pieces = pieces.flatMap((piece) => {
      const [start, end] = [Math.max(piece.start, edit.start), Math.min(piece.end, edit.end)];
      if (start >= end) return [piece];
      const parts = [{ ...piece, end: start }, { ...edit, start, end }, { ...piece, start: end }];
      return parts.filter((part) => part.start < part.end);
    });
  }
  return pieces;
}

/** Neighbours that are `alike` as one piece, which lists them as its `parts`. */
function joined(pieces, alike) {
  const wholes = [];
  for (const piece of pieces) {
    const last = wholes.at(-1);
    if (last && alike(last, piece)) {
      last.end = piece.end;
      last.parts.push(piece);
    } else wholes.push({ ...piece, parts: [piece] });
  }
  return wholes;
}

const sameShown = (one, other) => sameChord(one.shown, other.shown);

function arrangeSong() {
  const edits = song.corrections.flat().map((edit) => ({ ...edit, chord: chordOfHarte(edit.label), corrected: true }));
  for (const bar of song.bars) {
    const pieces = overlaid(bar.cells, edits).map((piece) => ({
      ...piece,
      bar,
      shown: settings.simpler ? simplified(piece.chord, bar.key) : piece.chord,
    }));
    bar.shownCells = joined(pieces, sameShown);
    for (const cell of bar.shownCells) {
      cell.corrected = cell.parts.some((part) => part.corrected);
      cell.doubtful = cell.parts.every((part) => part.doubtful);
    }
  }
  song.cells = song.bars.flatMap((bar) => bar.shownCells);
  song.runs = joined(song.cells, sameShown);
}

/** The nearest one, if `time` lies before the first or after the last. */
const nearest = (items, time) => items[Math.max(indexAt(items, time), 0)];

/** What the chart calls a chord: a numeral, or the shape behind the capo. */
function nameOf({ shown, bar }) {
  const numeral = settings.numerals ? numeralOf(shown, bar.key) : undefined;
  return numeral ?? symbolOf(shown, bar.key, settings.transpose - settings.capo);
}

function setCorrections(corrections) {
  song.corrections = corrections;
  byId("no-storage").hidden = keep("corrections", corrections);
}

/** The analysis's own spans, with their exact times, and the corrections cut into them. */
function correctedLab() {
  const heard = new Map(DATA.changes);
  const edits = song.corrections.flat().map((edit) => {
    const [start, end] = [heard.get(edit.start) ?? edit.start, heard.get(edit.end) ?? edit.end];
    return start < end ? { ...edit, start, end } : edit;
  });
  const spans = DATA.spans.map(([start, end, label]) => ({ start, end, label }));
  return joined(overlaid(spans, edits), (one, other) => one.label === other.label)
    .map(({ start, end, label }) => `${start.toFixed(3)}\t${end.toFixed(3)}\t${label}\n`)
    .join("");
}
