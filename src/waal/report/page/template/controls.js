"use strict";
const byId = (id) => document.getElementById(id);
const values = JSON.parse(byId("values").textContent);
const controls = [byId("line"), byId("compliance")];
const whole = (number) => Math.round(number).toLocaleString("en");
const LOOKS = [["#0072b2", ""], ["#1c2530", "6 4"]];

function draw(curves, chosen) {
  const highest = Math.max(values.start.pairs, ...values.lines.flatMap((line) => line.curves.flatMap((curve) => curve.upper)));
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(highest / 5))).find((each) => highest / each <= 5);
  const ticks = Array.from({ length: Math.ceil(highest / step) + 1 }, (_, at) => at * step);
  const x = (share) => 72 + 388 * share;
  const y = (pairs) => 250 - 200 * pairs / ticks.at(-1);
  const points = (pairs) => pairs.map((each, at) => `${x(values.compliances[at].share)},${y(each)}`);
  const curve = ({ name, median, lower, upper }, at) => {
    const [colour, dashes] = LOOKS[at];
    const stroke = `fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"`;
    return `<polygon points="${[...points(lower), ...points(upper).reverse()].join(" ")}" fill="${colour}" opacity="0.12"/>
      <polyline points="${points(median).join(" ")}" ${stroke}/>
      <circle cx="${x(values.compliances[chosen].share)}" cy="${y(median[chosen])}" r="5" fill="${colour}"/>
      <path d="M72 ${12 + 18 * at}h28" ${stroke}/><text x="106" y="${16 + 18 * at}">${name}</text>`;
  };
  byId("chart").innerHTML = [
    ...ticks.map((tick) => `<path d="M72 ${y(tick)}H460" stroke="#dde3e9"/><text x="66" y="${y(tick) + 4}" text-anchor="end">${whole(tick)}</text>`),
    ...[0, 0.5, 1].map((share) => `<text x="${x(share)}" y="267" text-anchor="middle">${100 * share}%</text>`),
    '<text x="266" y="285" text-anchor="middle">Compliance</text>',
    `<text transform="translate(12 150) rotate(-90)" text-anchor="middle">Breeding pairs in ${values.year}</text>`,
    `<path d="M72 ${y(values.start.pairs)}H460M350 12h28" stroke="#d55e00" stroke-dasharray="2 3"/>`,
    `<text x="384" y="16">Pairs in ${values.start.year}</text>`,
    ...curves.map(curve),
  ].join("");
}

function update() {
  const [line, compliance] = controls.map((control) => control.valueAsNumber);
  const labels = [values.lines[line].label, values.compliances[compliance].label];
  controls.forEach((control, at) => {
    control.setAttribute("aria-valuetext", labels[at]);
    byId(`${control.id}-shown`).textContent = labels[at];
  });
  const { cells, yaml } = values.lines[line].settings[compliance];
  [...byId("outcome").querySelector("tbody").rows].forEach((row, at) =>
    [...row.cells].forEach((cell, column) => { cell.textContent = cells[at][column]; }));
  byId("yaml").textContent = yaml;
  const isOpening = line === values.opening[0] && compliance === values.opening[1];
  byId("status").textContent = isOpening ? "These are the first screen's settings." : "These are not the first screen's settings.";
  draw(values.lines[line].curves, compliance);
}

byId("reset").addEventListener("click", () => {
  controls.forEach((control, at) => { control.value = values.opening[at]; });
  update();
});
controls.forEach((control) => control.addEventListener("input", update));
update();
