"use strict";
const byId = (id) => document.getElementById(id);
const values = JSON.parse(byId("values").textContent);
const dot = (a, b) => a.reduce((sum, each, at) => sum + each * b[at], 0);
const whole = (number) => Math.round(number).toLocaleString("en");

// `left` is the share of each part's deaths that remains. A part is a fishery's hooks with one level of mitigation in use.
function matrixFor(left) {
  const young = 1 - dot(values.firstYearBycatch, left);
  return values.survival.map((row, to) =>
    row.map((survival, from) => survival * (1 - dot(values.stageBycatch[from], left)) + values.reproduction[to][from] * young));
}

// Squaring A + I again and again leaves only its dominant part, even where A itself is periodic.
function growthRate(matrix) {
  let power = matrix.map((row, i) => row.map((entry, j) => entry + (i === j)));
  for (let round = 0; round < 40; round++) {
    const largest = Math.max(...power.flat());
    const columns = power.map((_, j) => power.map((row) => row[j] / largest));
    power = power.map((row) => columns.map((column) => dot(row, column) / largest));
  }
  const ones = matrix.map(() => 1);
  const stable = power.map((row) => dot(row, ones));
  return dot(matrix.map((row) => dot(row, stable)), ones) / dot(stable, ones);
}

function pairsThroughTime(matrix) {
  let females = values.structure.map((share) => share * values.startPairs / dot(values.structure, values.breeding));
  return values.years.map(() => {
    const pairs = dot(females, values.breeding);
    females = matrix.map((row) => dot(row, females));
    return pairs;
  });
}

function draw(chosen) {
  const lines = [
    ["no bycatch", pairsThroughTime(matrixFor(values.parts.map(() => 0))), "#009e73", 1.5],
    ["baseline", pairsThroughTime(matrixFor(values.parts.map(() => 1))), "#d55e00", 1.5],
    ["your scenario", chosen, "#0072b2", 3],
  ];
  const highest = Math.max(...lines.flatMap(([, pairs]) => pairs));
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(highest / 5))).find((each) => highest / each <= 5);
  const ticks = Array.from({ length: Math.ceil(highest / step) + 1 }, (_, at) => at * step);
  const last = values.years.length - 1;
  const x = (at) => 72 + 388 * at / last;
  const y = (pairs) => 260 - 225 * pairs / ticks.at(-1);
  byId("trajectory").innerHTML = [
    ...ticks.map((tick) => `<path d="M72 ${y(tick)}H460" stroke="#dde3e9"/><text x="66" y="${y(tick) + 4}" text-anchor="end">${whole(tick)}</text>`),
    ...[0, Math.round(last / 2), last].map((at) => `<text x="${x(at)}" y="280" text-anchor="middle">${values.years[at]}</text>`),
    '<text transform="translate(12 148) rotate(-90)" text-anchor="middle">Breeding pairs</text>',
    ...lines.map(([name, pairs, colour, width], at) =>
      `<polyline points="${pairs.map((each, year) => `${x(year)},${y(each)}`).join(" ")}" fill="none" stroke="${colour}" stroke-width="${width}"/>` +
      `<text x="${72 + 125 * at}" y="16" fill="${colour}" font-weight="600">— ${name}</text>`),
  ].join("");
}

function update() {
  const settings = values.fisheries.map((fishery, at) => {
    const [efficacy, coverage] = ["efficacy", "coverage"].map((name) => {
      const percent = byId(`${name}-${at}`).valueAsNumber;
      byId(`${name}-${at}-shown`).textContent = `${percent}%`;
      return percent / 100;
    });
    return { fishery, efficacy, coverage };
  });
  const left = values.parts.map(({ fishery, inUse }) =>
    1 - settings[fishery].coverage * Math.max(settings[fishery].efficacy - inUse, 0) / (1 - inUse));
  const matrix = matrixFor(left);
  const growth = growthRate(matrix);
  const pairs = pairsThroughTime(matrix);
  byId("deaths").textContent = whole(dot(values.deaths, left));
  byId("lambda").textContent = growth.toFixed(4);
  byId("lambda").dataset.value = growth;
  byId("final").textContent = `${whole(pairs[0])} pairs in ${values.years[0]} become ${whole(pairs.at(-1))} by ${values.years.at(-1)}.`;
  byId("yaml").textContent = "scenarios:\n  from_the_report:\n" + settings.map(({ fishery, efficacy, coverage }) =>
    `    - mitigate: {fishery: ${JSON.stringify(fishery)}, efficacy: ${+efficacy.toFixed(3)}, coverage: ${+coverage.toFixed(3)}}`).join("\n");
  draw(pairs);
}

byId("try").addEventListener("input", update);
update();
