// The chord now and the next one, large.

const stage = { now: null, next: null };

function drawCard(card, run) {
  tint(card, run?.shown);
  const name = card.querySelector(".name");
  name.replaceChildren(...(run ? typeset(nameOf(run)) : ["–"]));
  name.style.setProperty("--letters", run ? 1 + 0.7 * nameOf(run).length : 1);
  const sounding = run && symbolOf(run.shown, run.bar.key, settings.transpose);
  setText(card.querySelector(".sounds"), run && sounding !== nameOf(run) ? `sounds ${sounding}` : "");
  card.querySelector(".diagrams").replaceChildren(...(run ? diagramsOf(run.shown, run.bar.key) : []));
}

/** In a loop, what follows its last chord is its first. */
function upcoming(index, time) {
  const next = song.runs[index + 1];
  if (!isInLoop(time) || next?.start < transport.loop.end) return { next, at: next?.start };
  return { next: nearest(song.runs, transport.loop.start), at: transport.loop.end };
}

function countdown(time, until) {
  const bars = song.bars.slice(Math.max(indexAt(song.bars, time), 0), indexAt(song.bars, until) + 1);
  if (time < bars[0].start || !bars[0].beats) return `in ${Math.ceil(until - time)} s`;
  const beats = bars.flatMap((bar) => bar.edges.slice(1)).filter((edge) => edge > time && edge <= until).length;
  return `in ${beats} beat${beats > 1 ? "s" : ""}`;
}

function followOnStage(time) {
  // Before the first chord, show it already: the hand needs to be there when it comes.
  const index = Math.max(indexAt(song.runs, time), 0);
  const now = song.runs[index];
  const { next, at } = upcoming(index, time);
  if (now !== stage.now) drawCard(byId("now"), now);
  if (next !== stage.next) drawCard(byId("next"), next);
  Object.assign(stage, { now, next });
  const isEarly = time < now.start - 1;
  setText(byId("now-heading"), isEarly ? `First, ${countdown(time, now.start)}` : "Now");
  setText(byId("countdown"), next && time >= now.start ? countdown(time, at) : "");
  byId("now").style.setProperty("--played", clamp((time - now.start) / ((at ?? now.end) - now.start), 0, 1));
}
