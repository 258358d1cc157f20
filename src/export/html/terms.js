// Terms as text and as a tree. Users' text goes in as text only.

const [VAR, ABS, APP, SUB, DIST] = [0, 1, 2, 3, 4];
// A term of up to this many nodes has its tree open, down to this depth.
const [SMALL_TERM, OPEN_DEPTH] = [80, 6];
const ROW_PIECES = 80;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// A term in pre-order: a subterm is a range, and nothing needs to recurse.
function termOf(nodes, names, marks) {
  const end = new Array(nodes.length);
  const kind = (at) => nodes[at] % 8;
  for (let at = nodes.length - 1; at >= 0; at--) {
    end[at] = kind(at) === VAR ? at + 1 : kind(at) === ABS ? end[at + 1] : end[end[at + 1]];
  }
  const marked = new Array(nodes.length).fill(false);
  for (let index = 0; index < marks.length; index += 2) marked.fill(true, marks[index], marks[index + 1]);
  const isCut = (at) => kind(at) === SUB || kind(at) === DIST;
  return { kind, isCut, end, marked, firstMark: marks[0], name: (at) => names[Math.floor(nodes[at] / 8)], right: (at) => end[at + 1] };
}

// Yields [text, class, whether it is marked].
function* pieces(term, top) {
  const todo = [top];
  while (todo.length > 0) {
    const at = todo.pop();
    if (typeof at !== "number") { yield at; continue; }
    const text = (symbol, className = "") => [symbol, className, term.marked[at]];
    const bracket = (symbol, child) => [symbol, "", term.marked[at] && term.marked[child]];
    const operand = (child) => ([ABS, APP].includes(term.kind(child)) ? [bracket("(", child), child, bracket(")", child)] : [child]);
    const kind = term.kind(at);
    const parts = kind === VAR ? [text(term.name(at))]
      : kind === ABS ? [text(`λ${term.name(at)}.`, "lambda"), at + 1]
      : kind === APP ? [...(term.kind(at + 1) === APP ? [at + 1] : operand(at + 1)), text(" "), ...operand(term.right(at))]
      : [...operand(at + 1), text(`[${term.name(at)}${kind === DIST ? "//" : "/"}`, "cut"), term.right(at), text("]", "cut")];
    todo.push(...parts.reverse());
  }
}

// The subterm at `top`, or its first `most` pieces.
function printed(term, top = 0, most = Infinity) {
  const whole = document.createDocumentFragment();
  let mark = null;
  for (const [text, className, marked] of pieces(term, top)) {
    if (most-- === 0) { whole.append("…"); break; }
    mark = marked ? mark ?? whole.appendChild(element("mark")) : null;
    (mark ?? whole).append(className ? element("span", className, text) : text);
  }
  return whole;
}

// The parts of a run of λs, a function with its arguments, or a list of cuts: each with its cut, if it has one.
function partsOf(term, top) {
  const continues = (at) => (term.isCut(top) ? term.isCut(at) : term.kind(at) === term.kind(top));
  const parts = [];
  let at = top;
  for (; continues(at); at++) {
    if (term.kind(at) !== ABS) parts.push([term.right(at), term.isCut(at) ? at : null]);
  }
  return [[at, null], ...parts.reverse()];
}

// A row is the text of a subterm, so a folded tree still shows the whole term. Its children are made when it is opened.
function row(term, parent, at, cut, depth) {
  const lead = cut === null ? "" : element("span", "cut", `${term.name(cut)} ${term.kind(cut) === DIST ? "//" : "/"} `);
  const isNew = cut === null ? term.marked[at] && !term.marked[parent] : term.marked[cut];
  const text = [lead, printed(term, at, ROW_PIECES), isNew ? element("span", "new", "new") : ""];
  if (term.kind(at) === VAR) return element("div", "leaf", ...text);
  const children = element("div");
  const details = element("details", "", element("summary", "", ...text), children);
  const fill = () => children.firstChild || children.append(rows(term, at, depth + 1));
  details.addEventListener("toggle", fill);
  const holdsMark = term.firstMark > at && term.firstMark < term.end[at];
  if (depth < (holdsMark ? 10 * OPEN_DEPTH : term.end[0] < SMALL_TERM ? OPEN_DEPTH : 0)) {
    details.open = true;
    fill();
  }
  return details;
}

// The rows below the subterm at `top`. The whole term needs none of its own, since its text is on the page.
function rows(term, top = 0, depth = 0) {
  const all = document.createDocumentFragment();
  for (const [at, cut] of term.kind(top) === VAR ? [[top, null]] : partsOf(term, top)) all.append(row(term, top, at, cut, depth));
  return all;
}
