// The page of the editor. Python decides everything: this shows its view and sends it actions.
// Text is only ever set as text. The one thing that is parsed is the SVG that Python drew.

const SVG = "http://www.w3.org/2000/svg";
const KEYS =
  "← → boxes · ↑ ↓ wires · Space select · Enter rules · 1–9 apply · Esc clear · " +
  "U undo · R redo · C cut · S simplify · F finish";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const shape = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const button = (text, onclick, more = {}) => html("button", { type: "button", onclick, ...more }, text);
const nameOf = (offer) => offer.rule + (offer.backward ? " backward" : "");
const count = (n, word) => `${n} ${word}${n === 1 ? "" : "s"}`;

function picture(shown) {
  if (!shown.svg) return html("span", { class: "spe-faint" }, shown.text ?? "");
  const parsed = new DOMParser().parseFromString(shown.svg, "text/html");
  return document.importNode(parsed.querySelector("svg"), true);
}

// Actions go one at a time, and each is made when its turn comes, so that fast typing loses nothing.
class Channel {
  constructor(model, onBusy, onReply) {
    Object.assign(this, { model, onBusy, onReply, queue: [], waiting: null, sent: 0 });
    this.prefix = Math.random().toString(36).slice(2);
  }

  send(make) {
    this.queue.push(typeof make === "function" ? make : () => make);
    this.next();
  }

  // Whether the diagram or the offers may be about to change.
  get isBehind() {
    return this.queue.length > 0 || (!!this.waiting && !["preview", "python"].includes(this.waiting.do));
  }

  // Do some work when all that was sent is answered. What it sends goes before what came since.
  inTurn(work) {
    this.send(() => {
      const rest = this.queue.splice(0);
      work();
      this.queue.push(...rest);
    });
  }

  next() {
    while (!this.waiting && this.queue.length) {
      const action = this.queue.shift()();
      if (action) this.model.send((this.waiting = { ...action, id: this.prefix + this.sent++ }));
    }
    this.onBusy(this.waiting);
  }

  receive(reply) {
    if (!this.waiting || reply.to !== this.waiting.id) return;
    const action = this.waiting;
    this.waiting = null;
    this.onReply(action, reply);
    this.next();
  }
}

// The diagram, with a target behind each box and wire. It is one stop for the Tab key.
class Canvas {
  constructor(onSelect) {
    this.onSelect = onSelect;
    this.spoken = html("span", { class: "spe-unseen", "aria-live": "polite" });
    this.element = html("div", {
      class: "spe-canvas", tabindex: 0, role: "application", "aria-label": `Diagram. ${KEYS}`,
      onclick: () => this.clear(),
    });
  }

  show(stage) {
    const drawing = picture(stage);
    const target = (kind, item, attributes) => {
      const element = shape(kind === "box" ? "rect" : "path", {
        class: `spe-${kind}`, [`data-${kind}`]: item.ids, ...attributes,
        onclick: (event) => (event.stopPropagation(), this.point(made), this.toggle()),
      }, shape("title", {}, `${item.title}, number ${item.ids.join(", ")}`));
      const made = { kind, element, ...item, selected: false };
      return made;
    };
    this.wires = stage.wires.map((wire) => target("wire", wire, { d: wire.path }));
    this.boxes = stage.boxes.map((box) => {
      const [left, top, right, bottom] = box.room;
      return target("box", box, { x: left - 4, y: top - 4, width: right - left + 8, height: bottom - top + 8, rx: 6 });
    });
    if (stage.svg) {
      drawing.firstElementChild.after(...this.all.map((x) => x.element));
      for (const side of ["width", "height"]) drawing.setAttribute(side, 1.25 * drawing.getAttribute(side));
      drawing.style.minWidth = `${0.6 * drawing.getAttribute("width")}px`;
    }
    this.cursor = null;
    this.element.replaceChildren(drawing, this.spoken);
  }

  get all() { return [...this.wires, ...this.boxes]; }
  get selected() { return [...this.boxes, ...this.wires].filter((x) => x.selected); }
  ids(kind) { return this.selected.filter((x) => x.kind === kind).flatMap((x) => x.ids); }

  mark(name, test) {
    for (const target of this.all) target.element.classList.toggle(name, test(target));
  }

  select(test) {
    for (const target of this.all) target.selected = test(target);
    this.mark("spe-selected", (x) => x.selected);
  }

  point(target) {
    this.cursor = target;
    this.mark("spe-cursor", (x) => x === target);
    this.spoken.textContent = target.title + (target.selected ? ", selected" : "");
  }

  move(targets, by) {
    if (!targets.length) return;
    let at = targets.indexOf(this.cursor);
    if (at >= 0) at = (at + by + targets.length) % targets.length;
    else at = this.cursor ? this.nearest(targets) : by > 0 ? 0 : targets.length - 1;
    this.point(targets[at]);
    this.cursor.element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  nearest(targets) {
    const middle = ({ element }) => (({ x, y, width, height }) => [x + width / 2, y + height / 2])(element.getBBox());
    const [x, y] = middle(this.cursor);
    const distances = targets.map(middle).map(([u, v]) => Math.hypot(u - x, v - y));
    return distances.indexOf(Math.min(...distances));
  }

  toggle() {
    if (!this.cursor) return this.move(this.boxes, 1);
    this.select((x) => x.selected !== (x === this.cursor));
    this.point(this.cursor);
    this.onSelect();
  }

  clear() {
    this.select(() => false);
    this.onSelect();
  }
}

class Page {
  constructor(model) {
    this.model = model;
    this.channel = new Channel(model, (action) => this.showBusy(action), (...both) => this.showReply(...both));
    this.canvas = new Canvas(() => this.sendSelection());
    const act = (name) => () => this.channel.send({ do: name });
    this.tools = {
      u: button("Undo", act("undo")),
      r: button("Redo", act("redo")),
      c: button("Cut…", () => this.askForCut()),
      s: button("Simplify", act("simplify")),
      f: button("Finish", act("finish")),
    };
    const hints = {
      u: "Take back the last move", r: "Make it again", c: "Cut the selected generator or wire into parts",
      s: "Apply rules from left to right until none applies", f: "Ask prove for the rest of the way",
    };
    for (const [key, tool] of Object.entries(this.tools)) tool.title = `${hints[key]} (${key.toUpperCase()})`;
    this.state = html("span", { class: "spe-state", role: "status" });
    this.moves = html("nav", { class: "spe-moves", "aria-label": "Moves" });
    this.asideTitle = html("h4", {});
    this.asideBody = html("div", { class: "spe-fit" });
    this.aside = html("div", { class: "spe-aside" }, this.asideTitle, this.asideBody);
    this.facts = html("div", { class: "spe-facts" });
    this.selection = html("span", { class: "spe-selection" });
    this.filter = html("input", {
      type: "search", placeholder: "Filter rules", "aria-label": "Filter rules", oninput: () => this.showOffers(),
    });
    this.message = html("div", { class: "spe-message", role: "alert" });
    this.form = html("div", {});
    this.offers = html("div", { class: "spe-offers" });
    this.code = html("pre", { tabindex: 0 });
    this.python = html("details", { ontoggle: () => this.askForPython() },
      html("summary", {}, "Python that replays this"),
      button("Copy", () => this.copy(), { class: "spe-copy" }), this.code);
    this.element = html("div",
      { class: "spe", "data-lm-suppress-shortcuts": "true", onkeydown: (event) => this.onKey(event) },
      html("div", { class: "spe-bar" }, ...Object.values(this.tools), this.moves, this.state),
      html("div", { class: "spe-stage" }, this.canvas.element, this.aside),
      this.facts,
      html("div", { class: "spe-line" }, this.selection, this.filter),
      this.form, this.message, this.offers,
      html("div", { class: "spe-foot" }, this.python, html("div", { class: "spe-faint" }, KEYS)));
    this.update();
  }

  // The parts of a view arrive together, so they are shown in a fixed order whichever is heard first.
  update() {
    const parts = { stage: "showStage", menu: "showMenu", preview: "showAside", script: "showPython" };
    const root = this.element.getRootNode(), hadFocus = this.element.contains(root.activeElement);
    const changed = Object.keys(parts).filter((name) => this[name] !== this.model.get(name));
    for (const name of changed) this[name] = this.model.get(name);
    for (const name of changed) this[parts[name]]();
    const focused = root.activeElement;
    if (hadFocus && (!this.element.contains(focused) || focused.disabled)) this.canvas.element.focus({ preventScroll: true });
    this.channel.receive(this.model.get("reply"));
  }

  showStage() {
    const { moves, position, reached, goal, steps, statement } = this.stage;
    this.canvas.show(this.stage);
    this.element.classList.toggle("spe-reached", reached);
    this.state.textContent = (reached ? "✓ Goal reached in " : "") + count(position, "move");
    this.state.title = `The proof has ${count(steps, "step")}`;
    this.tools.u.disabled = position === 0;
    this.tools.r.disabled = position === moves.length - 1;
    this.tools.f.disabled = reached || !goal;
    this.moves.replaceChildren(...moves.map((title, i) =>
      button(title, () => this.channel.send({ do: "go", position: i }),
        { tabindex: -1, "aria-current": i === position, class: i > position ? "spe-undone" : "" })));
    this.moves.scrollLeft = this.moves.children[position].offsetLeft - this.moves.clientWidth / 2;
    this.facts.replaceChildren(...new DOMParser().parseFromString(statement, "text/html").body.children);
    this.message.textContent = "";
    this.askForPython();
  }

  showMenu() {
    const { boxes, wires } = this.menu;
    if (!this.unsent) this.canvas.select((x) => x.ids.some((id) => (x.kind === "box" ? boxes : wires).includes(id)));
    const titles = this.canvas.selected.map((x) => x.title);
    this.selection.replaceChildren(...(titles.length
      ? titles.map((title) => html("code", {}, title))
      : [this.stage.reached ? "The proof is complete. It is the editor’s .proof." : "Click boxes or wires to see the rules that apply there."]));
    this.tools.c.disabled = titles.length !== 1;
    this.filter.value = "";
    this.filter.hidden = !titles.length || this.menu.offers.length < 5;
    this.form.replaceChildren();
    this.showOffers();
  }

  showOffers() {
    const wanted = this.filter.value.trim().toLowerCase();
    const listed = this.menu.offers.map((offer, index) => ({ ...offer, index }))
      .filter((offer) => offer.rule.toLowerCase().includes(wanted));
    const folded = listed.filter((offer) => offer.folded), open = listed.filter((offer) => !offer.folded);
    this.cards = open.map((offer, i) => this.card(offer, i));
    const groups = [["Rules that apply", (x) => x.ready], ["With arguments", (x) => x.needs.length], ["Blocked", (x) => !x.ready && !x.needs.length]];
    this.offers.replaceChildren(...groups.flatMap(([title, test]) => {
      const cards = this.cards.filter((_, i) => test(open[i]));
      return cards.map((card, i) => html("div", {}, html("h4", {}, i ? "" : title), card));
    }));
    if (folded.length) {
      const chips = folded.map((offer) => this.choice(offer, { class: "spe-chip" }, nameOf(offer)));
      const title = this.canvas.selected.length ? "Other rules, if given all their arguments" : "Rules that need no selection";
      this.offers.append(html("details", wanted ? { open: "" } : {}, html("summary", {}, `${title} (${folded.length})`), ...chips));
      if (wanted) this.cards.push(...chips);
    }
    if (!listed.length && this.canvas.selected.length) {
      this.offers.append(html("p", { class: "spe-faint" }, wanted ? "No rule here has such a name." : "No rule holds all that is selected. Select less, or press Esc."));
    }
    this.offers.scrollTop = 0;
    this.look(null);
  }

  choice(offer, attributes, ...children) {
    const { serial } = this.menu;
    const take = () => {
      if (offer.needs.length) this.askForArguments(offer);
      else this.channel.send({ do: "apply", serial, offer: offer.index });
    };
    return html("button", {
      type: "button", onclick: take, "data-rule": offer.rule, "data-backward": offer.backward,
      "aria-label": `${nameOf(offer)}. ${offer.note}`, ...attributes,
      onmouseenter: () => this.look(offer), onmouseleave: () => this.look(null),
      onfocus: () => this.look(offer), onblur: () => this.look(null),
    }, ...children);
  }

  card(offer, place) {
    return this.choice(offer, { class: `spe-card ${offer.ready ? "" : "spe-wide"}`, tabindex: place ? -1 : 0 },
      html("span", { class: "spe-name" }, html("b", { title: offer.rule }, offer.rule),
        offer.backward && html("span", { class: "spe-faint" }, "backward"), place < 9 && html("kbd", {}, `${place + 1}`)),
      html("span", { class: "spe-fit" }, picture(offer)),
      html("span", { class: "spe-note spe-faint", title: offer.note }, offer.note || offer.needs.map(([name]) => name).join(", ")));
  }

  look(offer) {
    const { serial } = this.menu;
    this.looked = offer;
    this.canvas.mark("spe-matched", (x) => x.kind === "box" && x.ids.some((id) => offer?.boxes.includes(id)));
    clearTimeout(this.timer);
    if (offer) {
      const action = () => this.looked === offer && { do: "preview", serial, offer: offer.index };
      this.timer = setTimeout(() => this.channel.send(action), 80);
    }
    this.showAside();
  }

  showAside() {
    const { looked, preview, stage } = this;
    const isPreview = looked && preview.serial === this.menu.serial && preview.offer === looked.index;
    const [title, shown] = isPreview ? [`${looked.ready ? "After" : "The rule"} ${nameOf(looked)}`, preview]
      : stage.goal ? ["Goal", stage.goal] : ["Preview", { text: "Point at a rule." }];
    this.asideTitle.textContent = title;
    this.asideBody.replaceChildren(picture(shown));
  }

  showBusy(action) {
    this.element.setAttribute("aria-busy", !!action && action.do !== "preview");
  }

  showReply(action, { error, text }) {
    if (!error && ["preview", "python"].includes(action.do)) return;
    this.message.textContent = error ?? text;
    this.message.classList.toggle("spe-error", !!error);
    if (text) this.cards[0]?.focus();
    else if (!error && ["apply", "cut"].includes(action.do)) this.canvas.element.focus({ preventScroll: true });
  }

  showPython() { this.code.textContent = this.script.text ?? ""; }
  askForPython() { if (this.python.open) this.channel.send({ do: "python" }); }

  copy() {
    getSelection().selectAllChildren(this.code);
    navigator.clipboard?.writeText(this.code.textContent).catch(() => {}); // It stays selected.
  }

  sendSelection() {
    if (this.unsent) return;
    this.unsent = true;
    this.channel.send(() => {
      this.unsent = false;
      return { do: "select", serial: this.stage.serial, boxes: this.canvas.ids("box"), wires: this.canvas.ids("wire") };
    });
  }

  ask(title, fields, action) {
    const inputs = fields.map(([name, example]) =>
      html("input", { name, placeholder: example && `such as ${example}`, autocomplete: "off", spellcheck: false }));
    const submit = (event) => {
      event.preventDefault();
      this.channel.send(action(Object.fromEntries(fields.map(([name], i) => [name, inputs[i].value]))));
    };
    this.form.replaceChildren(html("form", { onsubmit: submit }, html("b", {}, title),
      ...fields.map(([name], i) => html("label", {}, name, inputs[i])),
      html("button", { type: "submit", class: "spe-primary" }, "Apply"), button("Cancel", () => this.cancel())));
    this.message.textContent = "";
    inputs[0].focus();
  }

  askForCut() {
    this.ask("Cut", [["sizes", "1, 2"]], ({ sizes }) => ({ do: "cut", sizes }));
  }

  askForArguments(offer) {
    const { serial } = this.menu;
    this.ask(nameOf(offer), offer.needs, (given) => ({ do: "apply", serial, offer: offer.index, given }));
  }

  cancel() {
    this.form.replaceChildren();
    this.message.textContent = "";
    this.canvas.element.focus();
  }

  onKey(event) {
    event.stopPropagation(); // The notebook has its own uses for these keys.
    if (!this.workFor(event, event.target)) return;
    event.preventDefault();
    // A key may be meant for what an earlier one is still to bring, so it is read in its turn.
    const work = () => (this.workFor(event, this.element.getRootNode().activeElement) || (() => {}))();
    if (this.channel.isBehind) this.channel.inTurn(work);
    else work();
  }

  workFor({ key, ctrlKey, metaKey, altKey, shiftKey }, target) {
    if (!this.element.contains(target)) return null;
    const { canvas, tools } = this;
    const inCanvas = target === canvas.element, at = this.cards.indexOf(target);
    if (key === "Escape") return inCanvas ? () => canvas.clear() : () => this.cancel();
    if (target === this.filter && ["Enter", "ArrowDown"].includes(key)) return () => this.cards[0]?.focus();
    if (target.tagName === "INPUT" || altKey) return null;
    const letter = key.toLowerCase();
    if (ctrlKey || metaKey) return "zy".includes(letter) && (() => tools[letter === "z" && !shiftKey ? "u" : "r"].click());
    if (Object.hasOwn(tools, letter)) return () => tools[letter].click();
    if (/^[1-9]$/.test(key)) return () => this.cards[key - 1]?.click();
    if (key === "/") return () => this.filter.focus();
    const by = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    if (at >= 0 && [" ", "Enter"].includes(key)) return () => target.click();
    if (at >= 0 && by) return () => this.cards.at((at + by) % this.cards.length)?.focus();
    if (!inCanvas) return null;
    if (by) return () => canvas.move(["ArrowLeft", "ArrowRight"].includes(key) ? canvas.boxes : canvas.wires, by);
    if (key === " ") return () => canvas.toggle();
    return key === "Enter" && (() => this.cards[0]?.focus());
  }
}

export default {
  render({ model, el }) {
    const page = new Page(model);
    const update = () => page.update();
    const events = ["stage", "menu", "preview", "script", "reply"].map((name) => `change:${name}`);
    for (const event of events) model.on(event, update);
    el.append(page.element);
    return () => events.forEach((event) => model.off(event, update));
  },
};
