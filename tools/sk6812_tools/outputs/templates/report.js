"use strict";

const byId = (id) => document.getElementById(id);
const film = JSON.parse(byId("film").textContent);
const colours = Uint8Array.from(atob(film.colours), (char) => char.charCodeAt(0));
const rows = film.numbers.length;
const lastStep = rows > 1 ? (film.times[rows - 1] - film.times[0]) / (rows - 1) : 1;
const duration = film.times[rows - 1] - film.times[0] + lastStep;
const rowPixels = Math.max(1, Math.min(24, Math.floor(480 / rows)));
const MARK_COLOURS = { error: "#ff5252", warning: "#ffc107" };
const MAX_CANVAS_WIDTH = 8192;
const DIM_PEAK = 64;

const state = { row: 0, led: 0, gain: 1, animation: null };
const clamp = (value, count) => Math.max(0, Math.min(count - 1, value));
const kindOf = (row) => film.kinds[film.marks[row]];

// Colours

function sent(row, led) {
  const start = 4 * (row * film.leds + led);
  return colours.subarray(start, start + 4);
}

function onScreen(row, led) {
  const [red, green, blue, white] = sent(row, led);
  const mixed = kindOf(row).order === "WWW"
    ? Array(3).fill((red + green + blue) / 3)
    : [red + white, green + white, blue + white];
  return mixed.map((value) => Math.min(255, Math.round(value * state.gain)));
}

function hex(row, led) {
  const bytes = sent(row, led).subarray(0, kindOf(row).order.length);
  return "#" + Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function brightestValue() {
  let peak = 0;
  for (let row = 0; row < rows; row++) {
    for (let led = 0; led < film.leds; led++) peak = Math.max(peak, ...onScreen(row, led));
  }
  return peak;
}

// Drawing

function drawStrip() {
  const canvas = byId("strip");
  const width = canvas.clientWidth, margin = 10;
  const room = width - 2 * margin;
  const fitting = Math.max(room / film.leds, Math.min(22, Math.sqrt((room * 260) / film.leds)));
  const cell = Math.min(48, fitting);
  const perLine = Math.max(1, Math.floor(room / cell + 1e-6));
  const height = Math.ceil(film.leds / perLine) * cell + 2 * margin;
  canvas.style.height = `${height}px`;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.strokeStyle = "#ffffff38";
  const isLarge = cell >= 10;
  for (let led = 0; led < film.leds; led++) {
    const x = margin + ((led % perLine) + 0.5) * cell;
    const y = margin + (Math.floor(led / perLine) + 0.5) * cell;
    pen.fillStyle = pen.shadowColor = `rgb(${onScreen(state.row, led)})`;
    pen.shadowBlur = isLarge && film.leds <= 300 ? cell / 2 : 0;
    pen.beginPath();
    pen.arc(x, y, cell * 0.38, 0, 2 * Math.PI);
    pen.fill();
    if (isLarge) pen.stroke();
  }
}

function drawWaterfall() {
  const canvas = byId("waterfall");
  const width = Math.min(film.leds, MAX_CANVAS_WIDTH);
  Object.assign(canvas, { width, height: rows });
  const image = new ImageData(width, rows);
  for (let row = 0; row < rows; row++) {
    for (let x = 0; x < width; x++) {
      const led = Math.floor((x * film.leds) / width);
      image.data.set([...onScreen(row, led), 255], 4 * (row * width + x));
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
}

function drawMarks() {
  const pen = Object.assign(byId("marks"), { width: 1, height: rows }).getContext("2d");
  // A row of one pixel would hide its mark.
  const reach = rowPixels < 3 ? 1 : 0;
  for (const severity of ["warning", "error"]) {
    pen.fillStyle = MARK_COLOURS[severity];
    for (let row = 0; row < rows; row++) {
      if (kindOf(row).severity === severity) pen.fillRect(0, row - reach, 1, 1 + 2 * reach);
    }
  }
}

// Readouts

function describeFrame(row, middle) {
  const codes = kindOf(row).codes.join(", ");
  const parts = [`Frame ${film.numbers[row]}`, middle, `${film.times[row].toFixed(6)} s`, codes];
  return parts.filter(Boolean).join(" \u00b7 ");
}

function point(row, led) {
  const kept = led >= film.lengths[row] ? " (kept: this frame does not reach it)" : "";
  byId("pointed").textContent = describeFrame(row, `LED ${led} \u00b7 ${hex(row, led)}${kept}`);
  Object.assign(byId("cell").style, {
    top: `${row * rowPixels}px`,
    height: `${rowPixels}px`,
    left: `${(100 * led) / film.leds}%`,
    width: `${100 / film.leds}%`,
  });
}

function show(row, led = state.led) {
  state.row = row = clamp(row, rows);
  state.led = clamp(led, film.leds);
  const facts = `${film.lengths[row]} LEDs ${kindOf(row).order} \u00b7 about ${film.currents[row]} mA`;
  byId("status").textContent = describeFrame(row, facts);
  byId("slider").value = row;
  byId("slider").setAttribute("aria-valuetext", `Frame ${film.numbers[row]}`);
  Object.assign(byId("row").style, { top: `${row * rowPixels}px`, height: `${rowPixels}px` });
  const scroller = byId("scroller"), offset = row * rowPixels - scroller.scrollTop;
  if (offset < 0 || offset + rowPixels > scroller.clientHeight) {
    scroller.scrollTop = row * rowPixels - scroller.clientHeight / 4;
  }
  drawStrip();
}

function choose(row, led) {
  pause();
  show(row, led);
  point(state.row, state.led);
}

// Playing

function lastRowAtOrBefore(values, value) {
  let low = 0, high = rows - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

function play() {
  let elapsed = film.times[state.row] - film.times[0], before = null;
  const step = (now) => {
    elapsed = (elapsed + (now - (before ?? now)) / 1000 / byId("speed").value) % duration;
    before = now;
    const row = lastRowAtOrBefore(film.times, film.times[0] + elapsed + 1e-9);
    if (row !== state.row) show(row);
    state.animation = requestAnimationFrame(step);
  };
  state.animation = requestAnimationFrame(step);
  byId("play").textContent = "Pause";
}

function pause() {
  cancelAnimationFrame(state.animation);
  state.animation = null;
  byId("play").textContent = "Play";
}

// Controls

const peak = brightestValue();

function applyBrightness() {
  state.gain = byId("brighten").checked && peak ? 255 / peak : 1;
  byId("gain").textContent = state.gain > 1 ? `\u00d7${state.gain.toFixed(1)}` : "";
  drawWaterfall();
  drawStrip();
}

function cellAt(event) {
  const box = byId("waterfall").getBoundingClientRect();
  return [
    clamp(Math.floor((event.clientY - box.top) / rowPixels), rows),
    clamp(Math.floor(((event.clientX - box.left) / box.width) * film.leds), film.leds),
  ];
}

const KEY_MOVES = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-100, 0], PageDown: [100, 0], Home: [-rows, 0], End: [rows, 0],
};

byId("play").onclick = () => (state.animation === null ? play() : pause());
byId("slider").oninput = (event) => choose(Number(event.target.value));
byId("brighten").onchange = applyBrightness;
byId("cells").onpointermove = (event) => point(...cellAt(event));
byId("cells").onclick = (event) => choose(...cellAt(event));
byId("scroller").onkeydown = (event) => {
  const move = KEY_MOVES[event.key];
  if (!move) return;
  event.preventDefault();
  choose(state.row + move[0], state.led + move[1]);
};
for (const link of document.querySelectorAll("[data-frame]")) {
  link.onclick = () => {
    choose(lastRowAtOrBefore(film.numbers, Number(link.dataset.frame)), Number(link.dataset.led));
    byId("player").scrollIntoView();
    byId("scroller").focus({ preventScroll: true });
  };
}
addEventListener("resize", drawStrip);

byId("sheet").style.height = `${rows * rowPixels}px`;
byId("brighten").checked = peak > 0 && peak < DIM_PEAK;
// A capture of a few milliseconds would be a blur in real time.
byId("speed").value = [1, 10, 100].find((slowdown) => duration * slowdown >= 0.25) ?? 1000;
applyBrightness();
drawMarks();
choose(0, 0);
