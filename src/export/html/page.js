// Shows recorded steps. It prints terms and knows no rule. Users' text goes in as text only.
"use strict";
(() => {
  const [VAR, ABS, APP, SUB, DIST] = [0, 1, 2, 3, 4];
  const OPEN_DEPTH = 6;
  const PREVIEW_PIECES = 50;
  const byId = (id) => document.getElementById(id);
  const { names, branches, line: firstLine } = JSON.parse(byId("data").textContent);

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  // Each step's nodes are written against those of the step before it in the file.
  const all = branches.flatMap((branch, index) => branch.steps.map((step) => Object.assign(step, { branch: index })));
  all.forEach((step, index) => { step.index = index; });
  const KEPT_EVERY = 32;
  function nodesOf(step) {
    let from = step.index;
    while (from >= 0 && !all[from].kept) from--;
    let nodes = from < 0 ? [] : all[from].kept;
    for (const later of all.slice(from + 1, step.index + 1)) {
      const old = nodes;
      nodes = later.nodes.flatMap((piece) => (Array.isArray(piece) ? old.slice(piece[0], piece[0] + piece[1]) : piece));
      if (later.index % KEPT_EVERY === 0) later.kept = nodes;
    }
    return nodes;
  }

  // A term in pre-order: a subterm is a range, and nothing needs to recurse.
  function termOf(step) {
    const nodes = nodesOf(step);
    const end = new Array(nodes.length);
    const kind = (at) => nodes[at] % 8;
    for (let at = nodes.length - 1; at >= 0; at--) {
      end[at] = kind(at) === VAR ? at + 1 : kind(at) === ABS ? end[at + 1] : end[end[at + 1]];
    }
    return { kind, end, name: (at) => names[Math.floor(nodes[at] / 8)], right: (at) => end[at + 1], redex: step.redex };
  }

  // Yields [text, class, whether it is in the redex].
  function* pieces(term, top) {
    const todo = [top];
    while (todo.length > 0) {
      const at = todo.pop();
      if (typeof at !== "number") { yield at; continue; }
      const marked = term.redex !== null && at >= term.redex && at < term.end[term.redex];
      const text = (symbol, className = "") => [symbol, className, marked];
      const operand = (child) => ([ABS, APP].includes(term.kind(child)) ? [text("("), child, text(")")] : [child]);
      const kind = term.kind(at);
      const parts = kind === VAR ? [text(term.name(at))]
        : kind === ABS ? [text(`λ${term.name(at)}.`, "lambda"), at + 1]
        : kind === APP ? [...(term.kind(at + 1) === APP ? [at + 1] : operand(at + 1)), text(" "), ...operand(term.right(at))]
        : [...operand(at + 1), text(`[${term.name(at)}${kind === DIST ? "//" : "/"}`, "cut"), term.right(at), text("]", "cut")];
      todo.push(...parts.reverse());
    }
  }

  function printed(term) {
    const whole = document.createDocumentFragment();
    const mark = element("mark");
    for (const [text, className, marked] of pieces(term, 0)) {
      if (marked && !mark.parentNode) whole.append(mark);
      (marked ? mark : whole).append(className ? element("span", className, text) : text);
    }
    return whole;
  }

  function preview(term, top) {
    const texts = [];
    for (const [text] of pieces(term, top)) {
      if (texts.push(text) === PREVIEW_PIECES) return `${texts.join("")}…`;
    }
    return texts.join("");
  }

  // A spine of applications, or a list of cuts, is one row. Its children are made when it is opened.
  function row(term, at, depth, cut = null) {
    const kind = term.kind(at);
    const isCut = (node) => [SUB, DIST].includes(term.kind(node));
    const parts = [];
    let inner = at;
    for (; kind === APP ? term.kind(inner) === APP : isCut(inner); inner++) parts.push([term.right(inner), isCut(inner) ? inner : null]);
    const marked = (isRedex, ...content) => element(isRedex ? "mark" : "span", "", ...content);
    const lead = cut === null ? "" : marked(cut === term.redex, element("span", "cut", `${term.name(cut)} ${term.kind(cut) === DIST ? "//" : "/"} `));
    if (kind === VAR) return element("div", "", lead, term.name(at));
    const label = kind === ABS ? element("span", "lambda", `λ${term.name(at)}`)
      : kind === APP ? marked(term.redex !== null && term.redex >= at && term.redex < inner, "@") : element("span", "cut", "[ ]");
    const children = element("div");
    const details = element("details", "", element("summary", "", lead, label, element("span", "preview", preview(term, at))), children);
    const fill = () => {
      if (children.firstChild) return;
      parts.push([kind === ABS ? at + 1 : inner, null]);
      parts.reverse().forEach(([child, holder]) => children.append(row(term, child, depth + 1, holder)));
    };
    details.addEventListener("toggle", fill);
    const holdsRedex = term.redex !== null && term.redex >= at && term.redex < term.end[at];
    if (depth === 0 || (holdsRedex && depth < 10 * OPEN_DEPTH) || (term.end[0] < 80 && depth < OPEN_DEPTH)) {
      details.open = true;
      fill();
    }
    return details;
  }

  // The steps from the start to the end of a branch. A branch begins with its parent's step again.
  function stepsOf(index) {
    const { parent, steps } = branches[index];
    if (parent === null) return steps;
    const before = stepsOf(parent).filter((step) => step.step <= steps[0].step);
    const { arrow, words } = before.pop();
    return [...before, Object.assign(steps[0], { arrow, words }), ...steps.slice(1)];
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

  function show(index) {
    place = Math.max(0, Math.min(index, steps.length - 1));
    const step = steps[place];
    const term = termOf(step);
    const count = `Step ${step.step} of ${steps[steps.length - 1].step}`;
    Object.assign(byId("link"), { textContent: count, href: address(line, step.step) });
    byId("rule").replaceChildren(...(step.arrow ? ["by ", element("b", "", step.arrow), `: ${step.words}`] : []));
    byId("note").textContent = step.note ?? "";
    byId("term").replaceChildren(printed(term));
    byId("term").scrollTop = (byId("term").querySelector("mark")?.offsetTop ?? 0) - 40;
    byId("remark").textContent = `${step.size} node${step.size === 1 ? "" : "s"}${step.isPart ? ", of which a part is shown" : ""}.`
      + (step.redex === null ? "" : " The next step fires the marked redex.");
    byId("tree").replaceChildren(row(term, 0, 0));
    showList("cl", step.cl, "empty: the term is pure");
    showList("levels", step.levels, "all 0", (item) => item.replace(":", ": "));
    const forks = branches.flatMap(({ parent, steps: [first, second] }, branch) => {
      if (first.step !== step.step || !second) return [];
      const other = branch === steps[place + 1]?.branch ? parent : branch;
      const leavesHere = parent !== null && (branch === step.branch || parent === step.branch || parent === branches[step.branch].parent);
      const next = leavesHere && branches[other].steps.find((later) => later.step > step.step);
      return next ? [Object.assign(element("a", "", `or by ${next.arrow}, on branch ${other}`), { href: address(other, next.step) })] : [];
    });
    byId("forks").replaceChildren(...forks);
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
})();
