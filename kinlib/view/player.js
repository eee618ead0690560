// Shows a scene (see scene.py) as SVG. Python solved every pose; this file only draws them.

const THEMED = { "#222222": "var(--kl-ink)", "#FFFFFF": "var(--kl-paper)" };
const tint = (colour) => THEMED[colour] ?? `color-mix(in srgb, ${colour} var(--kl-strength), white)`;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const minus = (text) => text.replace(/^-/, "−");

// Reads what Scene.to_json wrote. Each array becomes a function from a frame to its numbers.
function unpack(data) {
  const [table, scene] = data.split("\n");
  const arrays = table.split(" ").map((packed) => {
    const text = atob(packed), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new Float32Array(bytes.buffer);
  });
  return JSON.parse(scene, (_, value) => {
    if (typeof value?.array !== "number") return value;
    const all = arrays[value.array], size = all.length / value.frames;
    return (frame) => (value.frames > 1 ? all.subarray(frame * size, (frame + 1) * size) : all);
  });
}

// Text goes in through textContent only, so that a label can never become markup.
function add(parent, tag, attributes = {}, text = "") {
  const svg = tag === "svg" || parent instanceof SVGElement;
  const node = svg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text) node.textContent = text;
  return parent.appendChild(node);
}

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function reading(readout, { frame, reversed }) {
  const value = Number((readout.values(frame)[0] * (reversed && readout.reverses ? -1 : 1)).toPrecision(4));
  if (!Number.isFinite(value)) return `${readout.name} undefined`;
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return `${readout.name} = ${minus(plain ? String(value) : value.toExponential(2))}${readout.unit}`;
}

function ticks([low, high], most, step) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  step ??= decade * [1, 2, 5, 10].find((m) => (high - low) / (m * decade) <= most);
  const first = Math.ceil(low / step - 1e-6), count = Math.floor(high / step + 1e-6) - first + 1;
  if (count < 2 && most < 12) return ticks([low, high], most + 1); // one label gives no scale
  return Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(10)));
}

// Draws what never moves, and returns the function that shows a moment.
function drawPanel(parent, panel, hand) {
  const [width, height] = panel.size, [left, top, w, h] = panel.box;
  const [x0, x1] = panel.xlim, [y0, y1] = panel.ylim;
  const X = (x) => ((x - x0) / (x1 - x0)) * w, Y = (y) => ((y1 - y) / (y1 - y0)) * h;
  const svg = add(parent, "svg", { viewBox: `${-left} ${-top} ${width} ${height}`, role: "img" });
  svg.setAttribute("aria-label", panel.title ? `Plot of ${panel.title}` : "The mechanism, to scale");
  svg.classList.add(panel.title ? "kinlib-plot" : "kinlib-drawing");
  const movers = [];

  if (panel.title) {
    const tick = (value) => minus(value && Math.abs(Math.log10(Math.abs(value))) >= 5 ? value.toExponential() : `${value}`);
    for (const y of ticks(panel.ylim, Math.max(4, Math.floor(h / 40)))) {
      add(svg, "path", { class: "kinlib-grid", d: `M0 ${Y(y)}H${w}` });
      add(svg, "text", { class: "kinlib-tick", x: -4, y: Y(y), "text-anchor": "end" }, tick(y));
    }
    for (const x of ticks(panel.xlim, Math.max(5, Math.floor(w / 60)), panel.xstep)) {
      add(svg, "path", { class: "kinlib-grid", d: `M${X(x)} 0V${h}` });
      if (panel.xlabel) add(svg, "text", { class: "kinlib-tick", x: X(x), y: h + 11, "text-anchor": "middle" }, tick(x));
    }
    add(svg, "path", { class: "kinlib-axis", d: `M0 0V${h}H${w}` });
    add(svg, "text", { x: 6 - left, y: 13 - top }, panel.title);
    add(svg, "text", { x: w / 2, y: h + 29, "text-anchor": "middle" }, panel.xlabel);
  }
  panel.readouts.forEach((readout, i) => {
    const [x, y] = panel.slots[i];
    const text = add(svg, "text", { class: "kinlib-readout", x: x - left, y: y - top });
    text.style.fill = tint(readout.colour);
    movers.push((now) => write(text, reading(readout, now)));
  });

  // Between two close poses the drawing glides; the numbers are always those of a solved pose.
  const pixels = (places, { from, to, share }) => {
    const a = places(from), b = places(to), xy = [];
    for (let i = 0; i < a.length; i++) {
      const value = share ? a[i] + share * (b[i] - a[i]) : a[i];
      xy.push(clamp(i % 2 ? Y(value) : X(value), -1e6, 1e6));
    }
    return xy;
  };
  const area = add(svg, "svg", { width: w, height: h }); // clips whatever runs off the panel
  for (const shape of panel.shapes) {
    const rim = shape.rim && add(area, "path", { class: "kinlib-rim", "data-layer": shape.layer });
    const path = add(area, "path", { "data-name": shape.name, "data-layer": shape.layer });
    Object.assign(path.style, {
      stroke: tint(shape.colour),
      strokeWidth: shape.width,
      strokeDasharray: shape.dashed ? 3 * shape.width : "",
      fill: shape.fill ? tint(shape.fill) : "none",
      fillOpacity: shape.opacity,
    });
    if (shape.grip in panel.grips) path.dataset.grip = shape.grip;
    const still = shape.places(0) === shape.places(1);
    let drawn;
    movers.push((now) => {
      const places = (now.reversed && shape.back) || shape.places;
      if ((still && drawn === places) || (shape.layer && !now.layers.includes(shape.layer))) return;
      drawn = places;
      const xy = pixels(places, now), close = shape.fill ? "Z" : "";
      let d = "", down = false;
      for (let i = 0; i < xy.length; i += 2) {
        const real = !Number.isNaN(xy[i] + xy[i + 1]);
        if (real) d += `${down ? "L" : "M"}${xy[i].toFixed(2)} ${xy[i + 1].toFixed(2)}`;
        else if (down) d += close;
        down = real;
      }
      if (down) d += xy.length === 2 ? "h0" : close; // a dot is a line of no length, with round ends
      path.setAttribute("d", d);
      if (rim) rim.setAttribute("d", d);
    });
  }
  const follow = (node, places) =>
    movers.push((now) => node.setAttribute("transform", `translate(${pixels(places, now)})`));
  for (const label of panel.labels) {
    const holder = add(area, "g", { "data-layer": label.layer }), text = add(holder, "text", { class: "kinlib-label" }, label.text);
    Object.assign(text.style, { fill: tint(label.colour), fontSize: `${label.size}px`, fontStyle: label.italic ? "italic" : "" });
    follow(holder, label.place);
    movers.push(({ frame }) => {
      const [dx, dy] = label.offset(frame);
      text.style.transform = `translate(${dx}px, ${-dy}px)`;
    });
  }
  for (const [name, places] of Object.entries(panel.grips)) {
    follow(add(area, "circle", { class: "kinlib-grip", r: 19, "data-grip": name }), places);
  }

  const action = ({ target }) => {
    const matrix = svg.getScreenCTM().inverse(); // taken now: a drag may outlast this panel
    const where = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix);
      return [x0 + (x / w) * (x1 - x0), y1 - (y / h) * (y1 - y0)];
    };
    if (target.dataset.grip) return (event) => hand.drag(panel.grips[target.dataset.grip], where(event));
    if (panel.pickable) return (event) => hand.pick(where(event));
  };
  svg.classList.toggle("kinlib-pickable", panel.pickable);
  // A finger on a link drags it; anywhere else it scrolls the page.
  svg.addEventListener("touchstart", (event) => action(event) && event.preventDefault(), { passive: false });
  svg.addEventListener("pointerdown", (event) => event.button === 0 && hand.hold(event, action(event)));
  let shown;
  return (now) => {
    if (panel.title) { // a plot's cursor stays on the pose that is read out
      if (now.frame === shown?.frame && now.reversed === shown.reversed) return;
      shown = now = { ...now, from: now.frame, to: now.frame, share: 0 };
    }
    movers.forEach((move) => move(now));
  };
}

// Builds a player in an element. Returns functions to show a new scene in it, and to stop it.
function mount(element, onPick = () => {}) {
  const root = add(element, "div", { class: "kinlib-player mathjax_ignore tex2jax_ignore" });
  const title = add(root, "div", { class: "kinlib-title" });
  const stage = add(root, "div", { class: "kinlib-stage" });
  const bar = add(root, "div", { class: "kinlib-bar" });
  const button = add(bar, "button", { type: "button" });
  const scrub = add(bar, "input", { type: "range", min: 0, "aria-label": "Pose", title: "Arrow keys step; space plays" });
  const status = add(bar, "span", { class: "kinlib-status" });
  const switches = ["velocity", "acceleration"].map((layer) => {
    const label = add(bar, "label"), box = add(label, "input", { type: "checkbox", name: layer });
    label.append(layer);
    box.onchange = show;
    return box;
  });
  const note = add(root, "div", { class: "kinlib-note", role: "status" });

  let scene, panels = [], playing = false, visible = false;
  let position = 0, reversed = false, request = 0, before = null, held = null;
  const wrap = (frame) =>
    scene.mode === "loop" ? ((frame % scene.frames) + scene.frames) % scene.frames : clamp(frame, 0, scene.frames - 1);

  function show() {
    const frame = wrap(scene.mode === "step" ? Math.floor(position) : Math.round(position));
    const from = Math.floor(position), glides = playing && scene.frames / scene.seconds >= 12;
    const between = glides && from + 1 < scene.frames ? { from, to: from + 1, share: position - from } : { from: frame, to: frame };
    const layers = switches.filter((box) => box.checked).map((box) => box.name);
    const now = { frame, reversed, layers, ...between };
    for (const box of switches) root.classList.toggle(`kinlib-${box.name}`, box.checked);
    panels.forEach((showPanel) => showPanel(now));
    const words = scene.readouts.map((readout) => reading(readout, now));
    if (reversed && words.length === 1) words.push("backwards"); // a clock has no speed to show it
    write(status, words.join(",  "));
    if (root.dataset.frame !== `${frame}`) root.dataset.frame = frame;
    if (scrub.valueAsNumber !== frame) scrub.value = frame;
  }

  function tick(time) {
    const last = scene.frames - 1, passed = Math.min(time - (before ?? time), 100) / 1000;
    before = time;
    position += ((reversed ? -1 : 1) * scene.forward * scene.frames * passed) / scene.seconds;
    if (scene.mode === "rock" && (position < 0 || position > last)) reversed = !reversed;
    position = wrap(position);
    play(scene.mode !== "step" || position < last);
  }

  // Asks for the next animation frame only while playing in sight.
  function play(on) {
    playing = on;
    write(button, playing ? "Pause" : "Play");
    cancelAnimationFrame(request);
    if (playing && visible && scene.frames > 1) request = requestAnimationFrame(tick);
    else before = null;
    show();
  }

  function toggle() {
    if (scene.mode === "step" && position === scene.frames - 1) position = 0;
    play(!playing);
  }

  function go(frame) {
    position = wrap(frame);
    reversed = false;
    play(false);
  }

  const hand = {
    hold(event, action) {
      if (!(held = action)) return;
      event.preventDefault();
      stage.setPointerCapture(event.pointerId); // the stage outlives the panels, which are redrawn
      scrub.focus({ preventScroll: true });
      held(event);
    },
    // Walk from pose to neighbouring pose towards the hand, so that the linkage never jumps.
    drag(places, [x, y]) {
      const distance = (frame) => Math.hypot(places(wrap(frame))[0] - x, places(wrap(frame))[1] - y);
      for (let frame = wrap(Math.round(position)), best = frame; ; frame = best) {
        for (const step of [1, -1, 2, -2]) if (distance(frame + step) < distance(best)) best = wrap(frame + step);
        if (best === frame) return go(frame);
      }
    },
    pick: onPick,
  };
  stage.onpointermove = (event) => held?.(event);
  stage.onlostpointercapture = () => (held = null);
  button.onclick = toggle;
  scrub.oninput = () => go(scrub.valueAsNumber);

  // These keys are the player's only while one of its controls has the focus. They are caught at
  // the window, before JupyterLab or a slide deck can act on them too.
  function onKey(event) {
    if (!bar.contains(event.target) || event.ctrlKey || event.metaKey || event.altKey) return;
    const frame = Number(root.dataset.frame), stride = event.shiftKey ? 10 : 1;
    const act = {
      " ": () => (event.target === scrub ? toggle() : event.target.click()),
      ArrowRight: () => go(frame + stride),
      ArrowLeft: () => go(frame - stride),
      Home: () => go(0),
      End: () => go(scene.frames - 1),
    }[event.key];
    if (event.key === "Escape") event.target.blur();
    if (!act) return;
    event.preventDefault();
    event.stopPropagation();
    act();
  }
  // Only for so long, or the window would keep alive every player that was ever shown.
  const letGo = () => window.removeEventListener("keydown", onKey, true);
  bar.addEventListener("focusin", () => window.addEventListener("keydown", onKey, true));
  bar.addEventListener("focusout", letGo);

  const watcher = new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    if (scene) play(playing);
  });
  watcher.observe(root);

  function load(data) {
    const old = scene;
    scene = unpack(data);
    // A new design takes up the motion where the old one was.
    position = old && scene.mode !== "step" ? wrap(Math.round((position * scene.frames) / old.frames)) : scene.first;
    reversed &&= scene.mode === "rock";
    title.textContent = scene.title;
    note.textContent = scene.note;
    stage.style.minHeight = scene.columns.length ? "" : `${stage.offsetHeight}px`;
    stage.replaceChildren();
    panels = scene.columns.flatMap((column) => {
      const holder = add(stage, "div");
      holder.style.flex = `${column[0].size[0]} 1 ${0.7 * column[0].size[0]}px`;
      holder.style.maxWidth = `${1.15 * column[0].size[0]}px`;
      return column.map((panel) => drawPanel(holder, panel, hand));
    });
    root.classList.toggle("kinlib-empty", !panels.length);
    status.style.width = `${clamp(scene.readouts.length * 8, 17, 31)}em`; // so that the scrubber keeps still
    bar.hidden = scene.frames < 2;
    scrub.max = scene.frames - 1;
    for (const box of switches) {
      box.parentNode.hidden = !stage.querySelector(`[data-layer="${box.name}"]`);
      if (!old) box.checked = scene.layers.includes(box.name);
    }
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    play(old ? playing : scene.mode !== "step" && !calm);
  }

  function stop() {
    cancelAnimationFrame(request);
    watcher.disconnect();
    letGo();
  }
  return { load, stop };
}

// Puts a player in place of the still picture in an element that carries its own scene.
function playScene(element) {
  const scene = element.dataset.kinlibScene;
  if (!scene) return;
  element.removeAttribute("data-kinlib-scene");
  element.replaceChildren();
  mount(element).load(scene);
}

// An explorer's stand-in follows its widget's output, and takes over if the widget has died with
// its kernel. All that JupyterLab leaves of a dead widget is a line of text.
function standIn(element) {
  const output = element.closest(".jp-OutputArea-child")?.previousElementSibling;
  if (!output) return;
  const check = () => {
    const view = output.querySelector(".jp-OutputArea-output");
    if (!view || view.querySelector(".kinlib-explorer") || !/^Error/.test(view.textContent)) return;
    view.textContent = "Run this cell to use its sliders.";
    playScene(element);
  };
  new MutationObserver(check).observe(output, { childList: true, subtree: true });
  check();
}
