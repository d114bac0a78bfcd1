// Connect the page's elements, the pointer and the keyboard to the player, the stage and the charts.

const LONG_STEP = 20;
const ZOOM_STEP = 1.5;

addEventListener("error", ({ message }) => {
  const advice = "It needs a browser from 2023 or later.";
  Object.assign(byId("failure"), { hidden: false, textContent: `This page cannot play (${message}). ${advice}` });
});

const run = JSON.parse(byId("run").textContent);
const recording = new Recording(run);
const stage = new Stage(byId("picture"), new Drawing(run), run.charts.panels.flatMap((panel) => panel.lines));
const player = new Player(run, recording, show);
const charts = run.charts.panels.map((panel) => new Chart(run, panel, (time) => player.seek(time)));
let pointer = null;

async function show(frame) {
  const near = await recording.around(frame.number); // Also readies the next block.
  const found = pointer && inspect(stage, frame, pointer, run.temperature_scale);
  stage.draw(frame, found?.chosen);
  showTip(byId("tip"), found, pointer);
  for (const chart of charts) chart.draw(frame, byId("close-up").checked ? near : null);
  byId("clock").textContent = fixed(frame.time, clamp(Math.ceil(-Math.log10(run.interval)), 3, 7), "s");
  byId("scrub").value = frame.time;
  byId("scrub").ariaValueText = byId("clock").textContent;
}

function setPlaying(playing) {
  byId("play").ariaLabel = playing ? "Pause" : "Play";
  player.play(playing);
}

function step(steps) {
  setPlaying(false);
  player.step(steps);
}

function changeSpeed(places) {
  player.speed = SPEEDS[clamp(SPEEDS.indexOf(player.speed) + places, 0, SPEEDS.length - 1)];
  byId("speed").value = player.speed;
}

/** Run a change of the view, and show it. */
function changeView(change = () => {}) {
  change();
  if (!player.playing) player.redraw();
}

function fillLegend() {
  const { shades, colours } = stage.drawing, films = recording.has("dry_spot");
  const slug = run.device.plate ? colours.slug_on_plate : shades[shades.length >> 2];
  const keys = { slug, vapor: colours.vapor, dry: colours.dry, edge: films ? colours.film : colours.vapor };
  for (const [name, colour] of Object.entries(keys)) byId("legend").style.setProperty(`--${name}`, colour);
  for (const key of document.querySelectorAll("[data-group]")) key.hidden = !recording.has(key.dataset.group);
  if (films) byId("plug-label").textContent = "vapor plug in its film";
  byId("scale-label").textContent = run.device.plate ? "plate" : recording.has("liquid") ? "liquid, wall" : "wall";
  byId("ramp").style.background = `linear-gradient(to right, ${shades})`;
  [byId("coldest").textContent, byId("hottest").textContent] = run.temperatures.map((one) => degrees(one, run.temperature_scale, 1));
}

function connectControls() {
  const [start, end] = run.span, percent = (seconds) => `${(100 * seconds) / (end - start || 1)}%`;
  for (const [from, to] of run.stretches) {
    const mark = byId("stretches").appendChild(element("i"));
    Object.assign(mark.style, { left: percent(from - start), width: percent(to - from) });
  }
  Object.assign(byId("scrub"), { min: start, max: end, oninput: ({ target }) => player.seek(+target.value) });
  byId("speed").append(...SPEEDS.map((speed) => new Option(`${speed} ×`, speed, false, speed === player.speed)));
  byId("speed").onchange = ({ target }) => (player.speed = +target.value);
  byId("play").onclick = () => setPlaying(!player.playing);
  byId("back").onclick = () => step(-1);
  byId("forward").onclick = () => step(1);
  byId("zoom-in").onclick = () => changeView(() => stage.magnify(ZOOM_STEP));
  byId("zoom-out").onclick = () => changeView(() => stage.magnify(1 / ZOOM_STEP));
  byId("turn").onclick = () => changeView(() => stage.turn());
  byId("fluid").onchange = ({ target }) => changeView(() => (stage.drawing.showsFluid = target.checked));
  byId("close-up").onchange = () => changeView();
}

function connectPointer() {
  const { canvas } = stage;
  canvas.onpointerdown = canvas.onpointermove = ({ offsetX: x, offsetY: y, buttons, type }) =>
    changeView(() => {
      if (buttons && pointer && type === "pointermove") stage.pan(x - pointer.x, y - pointer.y);
      pointer = { x, y };
    });
  canvas.onpointerleave = ({ pointerType }) => pointerType === "touch" || changeView(() => (pointer = null));
  canvas.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // The plain wheel scrolls the page.
    event.preventDefault();
    changeView(() => stage.magnify(Math.exp(-clamp(event.deltaY, -40, 40) / 100), event.offsetX, event.offsetY));
  };
}

function connectKeys() {
  const click = (id) => () => byId(id).click();
  const actions = new Map([
    [" ", click("play")],
    ["arrowleft", (event) => step(event.shiftKey ? -LONG_STEP : -1)],
    ["arrowright", (event) => step(event.shiftKey ? LONG_STEP : 1)],
    ["home", () => player.seek(run.span[0])],
    ["end", () => (setPlaying(false), player.seek(run.span[1]))],
    ["+", () => changeSpeed(1)],
    ["=", () => changeSpeed(1)],
    ["-", () => changeSpeed(-1)],
    ["z", click("zoom-in")],
    ["x", click("zoom-out")],
    ["r", click("turn")],
    ["f", click("fluid")],
    ["c", click("close-up")],
  ]);
  addEventListener("keydown", (event) => {
    const action = actions.get(event.key.toLowerCase());
    const taken = event.target.matches?.(event.key === " " ? "button, select, summary, pre, [type=checkbox]" : "pre");
    if (!action || taken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
}

byId("charts").append(...charts.map((chart) => chart.figure));
fillLegend();
connectControls();
connectPointer();
connectKeys();
await player.seek(run.opening);
new ResizeObserver(() => changeView()).observe(document.querySelector("main"));
