// The player. It shows recorded steps, and knows no rule.

const byId = (id) => document.getElementById(id);
const { names, looks, phrases, branches, line: firstLine, strategy: lastStrategy } = JSON.parse(byId("data").textContent);
const MARGIN = 20;
// A small picture is enlarged by no more than this.
const MOST_ZOOM = 1.6;
// The pictures of this many steps have one frame, so that a node that stays in its place is seen to.
const STEPS_IN_FRAME = 24;

// A piece is a number, or a start and a length in the list `old`.
const patched = (old, pieces) => pieces.flatMap((piece) => (Array.isArray(piece) ? old.slice(piece[0], piece[0] + piece[1]) : piece));

// Each side's term and picture are written against those of the side before it in the file.
const sides = branches.flatMap((branch, index) => branch.steps.flatMap((step) => [Object.assign(step, { branch: index }).before ?? [], step.after].flat()));
sides.forEach((side, index) => { side.index = index; });
const KEPT_EVERY = 32;
function decoded(side) {
  let from = side.index;
  while (from >= 0 && !sides[from].kept) from--;
  let [nodes, shape] = sides[from]?.kept ?? [[], []];
  for (const later of sides.slice(from + 1, side.index + 1)) {
    [nodes, shape] = [patched(nodes, later.term.nodes), patched(shape, later.picture.shape)];
    if (later.index % KEPT_EVERY === 0) later.kept = [nodes, shape];
  }
  return { term: termOf(nodes, names, side.term.marks), picture: pictureOf(shape, looks, side.picture) };
}

function movementOf(step) {
  const before = decoded(step.before).picture;
  const sources = patched([...Array(before.nodes.length + 1).keys()], step.sources).map((source) => source - 1);
  return { before, after: decoded(step.after).picture, sources };
}

// The steps from the start to the end of a branch. In the data, a branch begins with its parent's step again.
function stepsOf(index) {
  const { parent, steps } = branches[index];
  return parent === null ? steps : [...stepsOf(parent).filter((step) => step.step <= steps[0].step), ...steps.slice(1)];
}

const address = (branch, step) => (branch === 0 ? `#step-${step}` : `#branch-${branch}-step-${step}`);
let line = firstLine;
let steps = [];
let place = 0;

function showList(id, listed, none, format = (item) => item) {
  const [text, more] = listed ?? ["", 0];
  const items = text.split(" ").filter(Boolean).map((item) => element("span", "", format(item), " "));
  byId(id).replaceChildren(...items, listed === null ? "too large to measure" : more > 0 ? `and ${more} more` : text ? "" : none);
}

function showTerm(id, term) {
  byId(id).replaceChildren(printed(term));
  byId(id).scrollTop = (byId(id).querySelector("mark")?.offsetTop ?? 0) - 40;
}

function framePictures() {
  const first = place - place % STEPS_IN_FRAME;
  const near = steps.slice(Math.max(0, first - 1), first + STEPS_IN_FRAME).flatMap((step) => [step.before ?? [], step.after].flat());
  const boxes = near.map((side) => side.box ??= boxOf(decoded(side).picture));
  const [left, right, bottom] = [Math.min, Math.max, Math.max].map((most, which) => most(...boxes.map((box) => box[which])));
  for (const svg of [byId("before-picture"), byId("picture")]) {
    svg.setAttribute("viewBox", [left - MARGIN, -MARGIN, right - left + 2 * MARGIN, bottom + 2 * MARGIN].join(" "));
    svg.style.maxWidth = `${MOST_ZOOM * (right - left + 2 * MARGIN)}px`;
  }
}

// Shows both sides of `step`. The picture moves if the `last` step on show was its neighbour.
function showSides(step, last) {
  const after = decoded(step.after);
  framePictures();
  byId("sides").className = step.before ? "" : "start";
  byId("after-title").textContent = step.before ? "After" : "The term";
  showTerm("term", after.term);
  byId("tree").replaceChildren(rows(after.term));
  ["before", "before-picture"].forEach((id) => byId(id).replaceChildren());
  if (step.before) {
    const before = decoded(step.before);
    showTerm("before", before.term);
    draw(byId("before-picture"), before.picture);
  }
  if (last && last === steps[place - 1]) move(byId("picture"), movementOf(step), true, after.picture);
  else if (last && last === steps[place + 1]) move(byId("picture"), movementOf(last), false, after.picture);
  else draw(byId("picture"), after.picture);
  const omitted = ["", " Unused cuts are left out of the picture.", " The picture has the part around the step."][Math.max(step.after.picture.omits, step.before?.picture.omits ?? 0)];
  const marks = step.before ? " The redex is marked in yellow, and its result in green." : "";
  byId("remark").textContent = `The term has ${step.size} node${step.size === 1 ? "" : "s"}.${omitted}${marks}`;
}

function showForks(step) {
  const forks = branches.flatMap(({ parent, steps: [first, second] }, branch) => {
    if (first.step !== step.step || !second) return [];
    const other = branch === steps[place + 1]?.branch ? parent : branch;
    const leavesHere = parent === step.branch;
    const next = leavesHere && branches[other].steps.find((later) => later.step > step.step);
    return next ? [Object.assign(element("a", "", `or by ${phrases[next.arrow][0]}, on branch ${other}`), { href: address(other, next.step) })] : [];
  });
  byId("forks").replaceChildren(...forks);
}

let shown = null;

function show(index) {
  place = Math.max(0, Math.min(index, steps.length - 1));
  const step = steps[place];
  if (step !== shown) showSides(step, shown);
  shown = step;
  const count = `Step ${step.step} of ${steps.at(-1).step}`;
  Object.assign(byId("link"), { textContent: count, href: address(line, step.step) });
  const [rule, words] = phrases[step.arrow] ?? [];
  byId("rule").replaceChildren(...(rule ? ["by ", element("b", "", rule), `: ${words}`] : []));
  const [strategy, summary] = phrases[(step.before ? step : steps[1] ?? step).strategy ?? lastStrategy];
  byId("strategy").replaceChildren("Strategy ", element("b", "", strategy), `: ${summary}`);
  byId("note").textContent = step.note ?? "";
  showList("cl", step.cl, "empty: the term is pure");
  showList("levels", step.levels, "all 0", (item) => item.replace(":", ": "));
  showForks(step);
  Object.assign(byId("slider"), { max: steps.length - 1, value: place });
  byId("slider").setAttribute("aria-valuetext", count);
  for (const [id, end] of [["first", 0], ["back", 0], ["next", steps.length - 1], ["last", steps.length - 1]]) {
    byId(id).setAttribute("aria-disabled", place === end);
  }
}

function go(index) {
  show(index);
  // Some browsers refuse this when it comes too often, and the page works without it.
  try { history.replaceState(null, "", address(line, steps[place].step)); } catch { /* The link on the page is right. */ }
}

function choose(branch, number, then) {
  [line, steps] = [branch, stepsOf(branch)];
  byId("branch").value = line;
  then(steps.filter((step) => step.step <= number).length - 1);
}

function follow() {
  const [found, branch = 0, number = 0] = /^#(?:branch-(\d+)-)?step-(\d+)$/.exec(location.hash) ?? [];
  choose(found && branches[+branch] ? +branch : line, +number, show);
}

const turn = (by) => choose((line + by + branches.length) % branches.length, steps[place].step, go);
const moves = { first: () => go(0), back: () => go(place - 1), next: () => go(place + 1), last: () => go(Infinity) };
const keys = { Home: moves.first, ArrowLeft: moves.back, u: moves.back, ArrowRight: moves.next, n: moves.next, End: moves.last, "[": () => turn(-1), "]": () => turn(1) };
Object.entries(moves).forEach(([id, move]) => byId(id).addEventListener("click", move));
byId("slider").addEventListener("input", (event) => go(+event.target.value));
byId("branch").append(...branches.map((_, index) => new Option(`Branch ${index}`, index)));
byId("branch").hidden = branches.length === 1;
byId("branch").addEventListener("change", (event) => choose(+event.target.value, steps[place].step, go));
document.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey || event.target === byId("branch")) return;
  event.preventDefault();
  keys[event.key]();
});
addEventListener("hashchange", follow);
byId("player").hidden = false;
follow();
document.documentElement.classList.add("scripted");
