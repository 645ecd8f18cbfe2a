// Playing, seeking and looping.

const audio = byId("audio");
const SEEK_INSIDE_S = 0.002; // browsers round a position, and it must not fall back into the chord before
const BASE64_PIECE = 1 << 20; // characters, a multiple of four

const transport = { time: 0, loop: undefined, frame: 0 };

const canPlay = () => audio.readyState > 0 && !audio.error;
const position = () => (canPlay() ? audio.currentTime : transport.time);
const isInLoop = (time) => time >= transport.loop?.start && time < transport.loop?.end;

function embeddedSound() {
  const node = byId("sound");
  const [text, pieces] = [node.textContent, []];
  for (let at = 0; at < text.length; at += BASE64_PIECE) {
    const characters = atob(text.slice(at, at + BASE64_PIECE));
    const bytes = new Uint8Array(characters.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
    pieces.push(bytes);
  }
  return text ? new Blob(pieces, { type: node.dataset.type }) : undefined;
}

function loadSound(blob) {
  byId("no-audio").hidden = Boolean(blob);
  byId("play").disabled = !blob;
  if (blob) audio.src = URL.createObjectURL(blob);
}

function follow() {
  let time = position();
  // Only playing across the loop's end goes back; a seek beyond it is the reader's wish.
  if (isInLoop(transport.time) && (time >= transport.loop.end || audio.ended)) {
    const hasEnded = audio.ended;
    time = audio.currentTime = transport.loop.start + SEEK_INSIDE_S;
    if (hasEnded) play();
  }
  transport.time = time;
  followInChart(time);
  followOnStage(time);
  setText(byId("time"), clock(time));
  byId("seek").value = time;
  byId("seek").setAttribute("aria-valuetext", clock(time));
  cancelAnimationFrame(transport.frame);
  if (!audio.paused) transport.frame = requestAnimationFrame(follow);
}

function seek(time) {
  transport.time = clamp(time + SEEK_INSIDE_S, 0, DATA.duration);
  if (canPlay()) audio.currentTime = transport.time;
  follow();
}

function play() {
  audio.play().catch(() => {}); // a pause that overtakes it is no fault, and a real one raises "error"
}

function togglePlay() {
  if (byId("play").disabled) return;
  if (audio.paused) play();
  else audio.pause();
}

function setSpeed() {
  audio.preservesPitch = audio.webkitPreservesPitch = true;
  audio.playbackRate = audio.defaultPlaybackRate = settings.speed / 100;
}

function setLoop(range) {
  transport.loop = range && { start: range.start, end: range.end };
  byId("loop").setAttribute("aria-pressed", Boolean(range));
  byId("loop-range").hidden = !range;
  if (range) placeOnTrack(byId("loop-range"), range);
  for (const bar of song.bars) bar.node.classList.toggle("looped", isInLoop(bar.start));
  follow();
}

function loopBetween(one, other) {
  setLoop({ start: Math.min(one.start, other.start), end: Math.max(one.end, other.end) });
}

/** The passage that is playing, or in a song without passages the line. */
function usualLoop() {
  const { passage, line } = nearest(song.bars, position());
  return passage.name ? passage : line;
}

const toggleLoop = () => setLoop(transport.loop ? undefined : usualLoop());

function loopFromHere() {
  const { start } = nearest(song.bars, position());
  setLoop({ start, end: transport.loop?.end > start ? transport.loop.end : usualLoop().end });
}

function loopToHere() {
  const { end } = nearest(song.bars, position());
  setLoop({ start: transport.loop?.start < end ? transport.loop.start : usualLoop().start, end });
}

/** Go to the start of the item that is `steps` from the one now playing. */
function step(items, steps) {
  seek(items[clamp(Math.max(indexAt(items, position()), 0) + steps, 0, items.length - 1)].start);
}

function seekDoubtful() {
  const doubtful = song.cells.filter((cell) => cell.doubtful);
  const cell = doubtful.find(({ start }) => start > position()) ?? doubtful[0];
  if (cell) seek(cell.start);
}

function showPlaying() {
  byId("play").setAttribute("aria-label", audio.paused ? "Play" : "Pause");
  follow();
}

audio.onplay = audio.onpause = audio.onended = showPlaying;
audio.ontimeupdate = follow; // a hidden tab gets no animation frames, and its loop must still turn
audio.onloadedmetadata = () => transport.time && (audio.currentTime = transport.time);
audio.onerror = () => {
  byId("no-audio-cause").textContent = "This browser cannot play the sound.";
  loadSound(undefined);
};
