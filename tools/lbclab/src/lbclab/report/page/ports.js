// SPDX-License-Identifier: GPL-2.0
// What the menu of ports offers: the whole, a switch of a network, or one port.
/* exported isNetwork, offeredPorts, portsInView, mapRows, scopeOf, switchKey */

// A map of a network with more ports than this has a row for each switch instead.
const MOST_NAMED_ROWS = 32;

function isNetwork(run) {
	return run.figures.switches > 1;
}

// As series.py has it.
function switchKey(name) {
	return `${name}:all`;
}

// A network's idle ports are among them, as they can be clicked on.
function portsOf({ detail: { network, ports } }) {
	if (!network) return ports;
	return network.cables
		.flatMap(cable => cable.ways.filter(way => way.port))
		.map(({ port, label, node }) => ({ key: port, label, switch: network.nodes[node].name }));
}

function byName(a, b) {
	return a.localeCompare(b, "en", { numeric: true });
}

// By key. Each switch comes before its ports.
function offeredPorts(runs) {
	const whole = `The whole ${runs.some(isNetwork) ? "network" : "switch"}`;
	const offered = new Map([["all", { label: whole, text: "all" }]]);
	const networked = runs.filter(isNetwork).flatMap(portsOf);
	const lone = runs.filter(run => !isNetwork(run)).flatMap(portsOf);

	for (const port of networked.sort((a, b) => byName(a.switch, b.switch))) {
		const label = `Switch ${port.switch}`;

		offered.set(switchKey(port.switch), { label, text: port.switch, switch: port.switch });
		offered.set(port.key, { ...port, text: port.label });
	}
	for (const port of lone.sort((a, b) => a.key - b.key))
		if (!offered.has(port.key)) offered.set(port.key, { ...port, text: port.key });
	return offered;
}

function scopeOf(view) {
	return view.ports.get(view.port).label;
}

// The run's ports that saw traffic: in a network, only those of the switch that is chosen.
function portsInView(view, run) {
	const { ports } = run.detail;
	const chosen = ports.find(port => [port.key, switchKey(port.switch)].includes(view.port));

	return chosen ? ports.filter(port => port.switch === chosen.switch) : ports;
}

// The rows of a run's map, and what they are. Lone switches have the same rows.
function mapRows(view, run, runs) {
	if (!isNetwork(run)) {
		const ports = runs.filter(other => !isNetwork(other)).flatMap(portsOf);
		const rows = new Map(ports.map(port => [port.key, { ...port, tick: port.key }]));

		return ["Port", [...rows.values()].sort((a, b) => a.key - b.key)];
	}
	const ports = [...portsInView(view, run)].sort((a, b) => byName(a.switch, b.switch));
	const names = [...new Set(ports.map(port => port.switch))];

	return ports.length <= MOST_NAMED_ROWS || names.length === 1
		? ["Port", ports.map(port => ({ ...port, tick: port.label }))]
		: ["Switch", names.map(name => ({ key: switchKey(name), label: name, tick: name }))];
}
