// Pictures in SVG, and the movement from one to the next. Every place comes with the data.

const MOVE_MILLISECONDS = 800;
const ROUNDING = 12;
const LETTER = 9;
// An edge has this many points while it moves, so that any one can turn into any other.
const MOVING_POINTS = 5;

function pictureOf(shape, looks, data) {
  const [nodes, numbers] = [[], shape.values()];
  const next = () => numbers.next().value;
  const repeated = (make) => Array.from({ length: next() }, make);
  let edgeCount = 0;
  for (const look of numbers) {
    const [label, classes, width] = looks[look];
    const place = [next(), next()];
    const edges = repeated(() => {
      const end = next();
      return { to: end >> 1, isShared: end % 2 === 1, bends: repeated(() => [next(), next()]), isMarked: data.edges.includes(edgeCount++) };
    });
    nodes.push({ label, classes, width, place, edges, isMarked: data.nodes.includes(nodes.length) });
  }
  return { nodes, unused: data.unused };
}

// The least and the greatest x of a picture, and its greatest y.
function boxOf({ nodes, unused }) {
  const ends = ({ label, classes, width, place: [x] }) => (classes.startsWith("point") ? [x, x + LETTER * (label.length + 1)] : [x - width / 2, x + width / 2]);
  const bends = nodes.flatMap((node) => node.edges.flatMap((edge) => edge.bends.map(([x]) => x)));
  const xs = [...nodes.flatMap(ends), ...bends, ...(unused === undefined ? [] : [unused + LETTER * "unused".length])];
  return [Math.min(...xs), Math.max(...xs), Math.max(...nodes.map((node) => node.place[1]))];
}

function figure(parent, tag, attributes) {
  const made = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}

const between = (from, to, share) => from.map((start, axis) => start + share * (to[axis] - start));
const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);

function pathData(points) {
  const near = (corner, other) => between(corner, other, Math.min(0.5, ROUNDING / distance(corner, other)));
  const corners = points.slice(1, -1).map((corner, index) => `L${near(corner, points[index])}Q${corner} ${near(corner, points[index + 2])}`);
  return `M${points[0]}${corners.join("")}L${points.at(-1)}`;
}

function withMovingPoints(points) {
  const more = [...points];
  while (more.length < MOVING_POINTS) {
    const lengths = more.slice(1).map((point, index) => distance(more[index], point));
    const longest = lengths.indexOf(Math.max(...lengths));
    more.splice(longest + 1, 0, between(more[longest], more[longest + 1], 0.5));
  }
  return more;
}

function drawNode(svg, { label, classes, width, place, isMarked }) {
  const group = figure(svg, "g", { class: `node ${classes}${isMarked ? " marked" : ""}`, transform: `translate(${place})` });
  const isPoint = classes.startsWith("point");
  const height = isPoint ? width : 22;
  const rx = /dist|named/.test(classes) ? 2 : height / 2;
  figure(group, "rect", { x: -width / 2, y: -height / 2, width, height, rx });
  figure(group, "text", { x: isPoint ? 8 : 0, y: 5 }).textContent = label;
  return group;
}

// Draws `picture`, and gives the elements of each node and of its edges.
function draw(svg, { nodes, unused }) {
  cancelAnimationFrame(svg.frame);
  svg.replaceChildren();
  const paths = nodes.map((node) => node.edges.map((edge) => figure(svg, "path", {
    class: `${edge.isShared ? "shared" : ""}${node.classes.endsWith(" unused") ? " unused" : ""}${edge.isMarked ? " marked" : ""}`,
    d: pathData([node.place, ...edge.bends, nodes[edge.to].place]),
  })));
  if (unused !== undefined) figure(svg, "text", { class: "caption", x: unused - 5, y: 5 }).textContent = "unused";
  return nodes.map((node, index) => ({ group: drawNode(svg, node), paths: paths[index] }));
}

// Shows the step from `before` to `after`, forwards or backwards, and then the picture `last`. Each node
// starts at its source, so the copies of a node are seen to part. A node that is the source of none fades.
function move(svg, { before, after, sources }, isForwards, last) {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return draw(svg, last);
  const drawn = draw(svg, after);
  const fading = before.nodes.filter((_, index) => !sources.includes(index)).map((node) => drawNode(svg, { ...node, isMarked: false }));
  const start = (index) => (before.nodes[sources[index]] ?? after.nodes[index]).place;
  const show = (share) => {
    fading.forEach((group) => group.setAttribute("opacity", Math.max(0, 1 - 2 * share)));
    after.nodes.forEach((node, index) => {
      const source = before.nodes[sources[index]];
      drawn[index].group.setAttribute("transform", `translate(${between(start(index), node.place, share)})`);
      drawn[index].group.setAttribute("opacity", source ? 1 : share);
      node.edges.forEach((edge, side) => {
        const from = withMovingPoints([start(index), ...(source?.edges[side]?.bends ?? []), start(edge.to)]);
        const to = withMovingPoints([node.place, ...edge.bends, after.nodes[edge.to].place]);
        drawn[index].paths[side].setAttribute("d", pathData(from.map((point, which) => between(point, to[which], share))));
      });
    });
  };
  const began = performance.now();
  const advance = (now) => {
    const time = Math.max(0, now - began) / MOVE_MILLISECONDS;
    if (time >= 1) return draw(svg, last);
    const eased = time * time * (3 - 2 * time);
    show(isForwards ? eased : 1 - eased);
    svg.frame = requestAnimationFrame(advance);
  };
  advance(began);
}
