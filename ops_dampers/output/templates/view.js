// The 3D view. It takes the place of a still picture, which stays if scripts are off.
(() => {
  const figure = document.getElementById("view");
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const [turn, tilt, labels] = ["turn", "tilt", "labels"].map((name) => document.getElementById(name));
  const WIDTH = 640, MARGIN = 14;

  function add(parent, tag, attributes, text) {
    const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text) element.textContent = text;
    return element;
  }

  // The scale depends on the tilt alone, so that the building keeps its size as it turns.
  const points = [...scene.members.flat(), ...scene.lines.flatMap((line) => line.ends), ...scene.dampers.flatMap((damper) => damper.device)];
  const radius = points.reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 1);
  const rise = points.reduce((most, point) => Math.max(most, Math.abs(point[2])), 1);
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const halfHeight = (angle) => radius * Math.sin(angle) + rise * Math.cos(angle);
  const height = Math.round(Math.min(Math.max((420 * halfHeight(radians(scene.tilt))) / radius, 340), 760));

  const holder = figure.querySelector(".picture");
  holder.replaceChildren();
  const svg = add(holder, "svg", { viewBox: `${-WIDTH / 2} ${-height / 2} ${WIDTH} ${height}`, fill: "none", class: "turning" });
  const lettering = { "text-anchor": "middle", "dominant-baseline": "central", "font-size": 11, stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" };
  const grid = add(svg, "path", { stroke: "#c3c8d0", "stroke-dasharray": "8 2 1 2" });
  const members = add(svg, "path", { stroke: "#5d6470", "stroke-opacity": 0.5, "stroke-width": 0.8, class: "members" });
  const names = scene.lines.map((line) => add(svg, "text", { ...lettering, fill: "#5d6470" }, line.name));
  const width = scene.labelled ? 6 : 3.5;
  const dampers = scene.dampers.map((damper) => {
    const group = add(svg, "g", { stroke: damper.colour, class: "damper" });
    add(group, "title", {}, damper.title);
    return {
      group,
      braces: add(group, "path", { "stroke-width": width / 4 }),
      device: add(group, "path", { "stroke-width": width, "stroke-linecap": "square" }),
      label: add(group, "text", { ...lettering, fill: damper.colour, "font-weight": "bold" }, damper.text),
    };
  });

  function draw() {
    const around = radians(turn.valueAsNumber), down = radians(tilt.valueAsNumber);
    const scale = Math.min((WIDTH / 2 - MARGIN) / radius, (height / 2 - MARGIN) / halfHeight(down));
    const away = ([x, y]) => x * Math.sin(around) + y * Math.cos(around);
    const project = (point) => [
      point[0] * Math.cos(around) - point[1] * Math.sin(around),
      -away(point) * Math.sin(down) - point[2] * Math.cos(down),
    ].map((value) => (scale * value).toFixed(1));
    const trace = (path, lines) => path.setAttribute("d", lines.map(([from, to]) => `M${project(from)}L${project(to)}`).join(""));
    const place = (text, point) => text.setAttribute("transform", `translate(${project(point)})`);

    trace(members, scene.members);
    trace(grid, scene.lines.map((line) => line.ends));
    scene.lines.forEach((line, index) => place(names[index], line.ends[1]));
    scene.dampers.forEach((damper, index) => {
      const drawn = dampers[index];
      trace(drawn.braces, damper.braces);
      trace(drawn.device, [damper.device]);
      place(drawn.label, damper.label);
      drawn.label.setAttribute("visibility", labels.checked ? "visible" : "hidden");
      drawn.group.setAttribute("opacity", away(damper.label) > 0.05 * radius ? 0.6 : 1); // the far side is paler
    });
  }

  let grasp = null;
  svg.addEventListener("pointerdown", (event) => {
    grasp = { x: event.clientX, y: event.clientY, turn: turn.valueAsNumber, tilt: tilt.valueAsNumber };
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!grasp) return;
    turn.value = (((grasp.turn + (event.clientX - grasp.x) / 2) % 360) + 360) % 360;
    tilt.value = grasp.tilt + (event.clientY - grasp.y) / 3;
    draw();
  });
  svg.addEventListener("lostpointercapture", () => (grasp = null));
  figure.addEventListener("input", draw);

  [turn.value, tilt.value, labels.checked] = [scene.turn, scene.tilt, scene.labelled];
  figure.querySelector(".controls").hidden = false;
  draw();
})();
