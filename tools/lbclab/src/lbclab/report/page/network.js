// SPDX-License-Identifier: GPL-2.0
// The drawing of a network, which the pointer and the keyboard move about in, and a cable's plots.
/* global CELLS, Graph, LOST, MARKS, PAPER, Plot, THROUGHPUT, UNITS, asTotals, byId, counted,
	csvFile, drawing, element, format, leastWidth, lineOf, pictureFile, showTip, styleOf,
	switchKey */
/* exported networkSections */

const MOST_NETWORKS = 4;
// Networks that need no more pixels than this stand side by side.
const HALF_PAGE = 560;
const CHOSEN = "#c51b7d";
const POINTED = "#1c2229";
// By the name in the menu.
const MEASURES = {
	load: { field: "load", title: "Load", unit: UNITS.share },
	queue: { field: "peak_cells", title: "Longest queue, in cells", unit: UNITS.count },
	drops: { field: "drops", title: "Drops", unit: UNITS.count },
	marks: { field: "ecn_marks", title: "ECN marks", unit: UNITS.count },
	paused: { field: "paused", title: "Time paused", unit: UNITS.share },
};
// Each has the series of a port's output, and that of a host's, which is at the port's input.
const CABLE_PLOTS = [
	{ id: "throughput", title: "Throughput", y: THROUGHPUT, names: ["bytes_out", "bytes_in"] },
	{ id: "queue", title: "Cells waiting", y: CELLS, names: ["output_cells"] },
	{ id: "drops", title: "Drops", y: LOST, names: ["output_drops", "qdisc_drops"], total: true },
	{ id: "marks", title: "ECN marks", y: MARKS, names: ["ecn_marks"] },
];

function waysOf(run) {
	return run.detail.network.cables.flatMap(cable => cable.ways);
}

function mostOf(runs, field) {
	return runs.flatMap(waysOf).reduce((most, way) => Math.max(most, way[field]), 0);
}

// A host has no port, and so its end of the cable stands for the switch's.
function portOf({ way, cable }) {
	return way.port || cable.ways[1].port;
}

function cableText({ name, rate, delay }) {
	return `Cable ${name}, ${format(rate, UNITS.rate)}, ${format(delay, UNITS.time)}`;
}

function wayText(way) {
	return [
		`${way.label}: load ${format(way.load, UNITS.share)}`,
		way.peak_cells && `up to ${counted(way.peak_cells, "cell")} waiting`,
		way.drops && counted(way.drops, "drop"),
		way.ecn_marks && counted(way.ecn_marks, "mark"),
		way.paused && `paused for ${format(way.paused, UNITS.share)}`,
		way.circled && "stopped by a circle of pauses",
	]
		.filter(Boolean)
		.join(", ");
}

// The halves of cables as the arrow keys go through them: in rows from the bottom, of those that
// leave a tier downwards and those that do not.
function keyRows({ halves }) {
	const rows = [];

	for (const half of halves.filter(({ way }) => way.port)) {
		const row = 2 * half.node.row - (half.far.row < half.node.row);

		(rows[row] = rows[row] || []).push(half);
	}
	return rows
		.filter(Boolean)
		.map(row => row.sort((a, b) => a.node.x - b.node.x || a.far.x - b.far.x));
}

function stepped(graph, half, key) {
	const rows = keyRows(graph),
		at = rows.findIndex(row => row.includes(half));
	const along = { ArrowLeft: -1, ArrowRight: 1 }[key];
	const away = other => Math.abs(other.node.x - half.node.x);

	if (along) return rows[at][rows[at].indexOf(half) + along] || half;
	return (rows[at + (key === "ArrowUp" ? 1 : -1)] || [half]).reduce((best, other) =>
		away(other) < away(best) ? other : best,
	);
}

class NetworkPlot extends Plot {
	// @runs are all whose networks are drawn. They share a scale.
	constructor(view, run, runs, options) {
		super(options);
		Object.assign(this, { view, run, runs, network: run.detail.network, followsPort: true });
		this.overlay = element("canvas", { className: "overlay" });
		this.frame.append(this.overlay);
		this.figure.classList.add("network");
		if (runs.length === 1 || leastWidth(this.network) > HALF_PAGE)
			this.figure.classList.add("wide");
		Object.assign(this.frame, {
			tabIndex: 0,
			onkeydown: event => this.key(event),
			onblur: () => this.leave(),
			onclick: event => this.pick(this.targetAt(event)),
		});
		this.frame.setAttribute("role", "application");
		this.frame.setAttribute("aria-label", "The network. Arrow keys move, and Enter chooses.");
	}

	graphAt(width) {
		const measure = MEASURES[this.choice("colour")];

		return new Graph(this.network, Math.max(width, leastWidth(this.network)), {
			...measure,
			max: mostOf(this.runs, measure.field) || 1,
		});
	}

	draw() {
		const ratio = window.devicePixelRatio,
			circled = waysOf(this.run).some(way => way.circled);

		this.frame.hidden = this.savers.hidden = false;
		this.graph = this.graphAt(this.frame.clientWidth);
		const { width, height, heat, halves } = this.graph;
		const was = this.pointed && this.pointed.half;

		for (const canvas of [this.canvas, this.overlay]) {
			Object.assign(canvas, { width: width * ratio, height: height * ratio });
			canvas.style.cssText = `width:${width}px;height:${height}px`;
			canvas.getContext("2d").scale(ratio, ratio);
		}
		this.graph.paint(this.canvas.getContext("2d"));
		this.drawing = { shows: [this.run.label, heat.title] };
		this.note.textContent =
			(mostOf([this.run], heat.field) ? "" : `${heat.title}: none on any cable. `) +
			(circled ? "A circle of pauses has stopped the cables with an orange edge." : "");
		this.outline(was && { half: halves.find(({ way }) => way === was.way) });
	}

	chosen() {
		const { port } = this.view;
		const half = this.graph.halves.find(({ way }) => way.port === port);
		const node = this.graph.nodes.find(({ name, row }) => row && switchKey(name) === port);

		return (half || node) && { half, node };
	}

	outline(pointed) {
		const ctx = this.overlay.getContext("2d"),
			chosen = this.chosen();

		this.pointed = pointed;
		ctx.clearRect(0, 0, this.graph.width, this.graph.height);
		if (pointed) this.graph.outline(ctx, pointed, POINTED);
		if (chosen) this.graph.outline(ctx, chosen, CHOSEN);
	}

	targetAt(event) {
		const box = this.canvas.getBoundingClientRect();
		const place = { x: event.clientX - box.left, y: event.clientY - box.top };
		const node = this.graph.switchAt(place),
			half = !node && this.graph.halfAt(place);

		return (half || node) && { half, node };
	}

	point(target, at) {
		if (!target) return this.leave();
		const { half, node } = target;
		const ways = half ? [half.way, half.cable.ways.find(way => way !== half.way)] : [];

		this.outline(target);
		showTip(at, [
			element("b", {}, half ? cableText(half.cable) : `Switch ${node.name}`),
			...ways.map(way => element("div", {}, wayText(way))),
		]);
	}

	pick(target) {
		if (!target) return;
		this.view.pick(target.half ? portOf(target.half) : switchKey(target.node.name));
	}

	press() {}
	release() {}

	move(event) {
		this.point(this.targetAt(event), event);
	}

	leave() {
		this.outline();
		byId("tip").hidden = true;
	}

	// The first arrow goes to the cable that is chosen, or else to the darkest.
	key(event) {
		const { graph, frame, pointed } = this;

		if (event.key === "Enter" || event.key === " ") {
			this.pick(pointed);
		} else if (event.key === "Escape") {
			this.leave();
			this.view.pick("all");
		} else if (event.key.startsWith("Arrow") && !event.altKey) {
			const half =
				pointed && pointed.half && pointed.half.way.port
					? stepped(graph, pointed.half, event.key)
					: (this.chosen() || {}).half ||
						keyRows(graph)
							.flat()
							.reduce((best, other) => (other.level > best.level ? other : best));
			const [x, y] = half.points[half.points.length - 1];

			frame.scrollLeft = x - frame.clientWidth / 2;
			const box = this.canvas.getBoundingClientRect();

			this.point({ half }, { clientX: box.left + x, clientY: box.top + y });
		} else {
			return;
		}
		event.preventDefault();
	}

	content(type, caption) {
		const { cables, nodes } = this.network,
			measures = Object.values(MEASURES);

		if (type !== "csv") {
			const graph = this.graphAt(PAPER.width);

			return pictureFile(type, graph, caption, ctx => graph.paint(ctx));
		}
		return csvFile([
			["Cable", "From", "To", ...measures.map(({ title }) => title), "Shows"],
			...cables.flatMap(({ name, ways }) =>
				ways.map((way, i) => [
					name,
					nodes[way.node].name,
					nodes[ways[1 - i].node].name,
					...measures.map(({ field }) => way[field]),
					caption,
				]),
			),
		]);
	}
}

// The cable of the port that is chosen. Failing that, the darkest of the switch or of all.
function cableInView({ port }, runs, field) {
	const halves = runs.flatMap(({ detail: { network } }) =>
		network.cables.flatMap(cable =>
			cable.ways.map(way => ({ cable, way, owner: switchKey(network.nodes[way.node].name) })),
		),
	);
	const chosen = halves.find(({ way }) => way.port === port);
	const own = halves.filter(({ owner }) => owner === port);

	return chosen
		? { ...chosen, chosen: true }
		: (own.length ? own : halves).reduce((best, other) =>
				other.way[field] > best.way[field] ? other : best,
			);
}

// A line for each direction, and each run that has the cable.
function cableLines(view, plot, { name: cable, ways }, [ofOutput, ofHost]) {
	const several = view.runs.length > 1;

	return view.runs
		.flatMap(run =>
			ways.map((way, i) => {
				const [name, port] = way.port ? [ofOutput, way.port] : [ofHost, ways[1].port];
				// In another run, the host may be on another switch.
				const where = ways[0].port ? way.label : `${i ? "to" : "from"} ${cable}`;
				const look = several
					? { label: `${run.label}, ${where}`, ...run.style, dash: i ? [] : [5, 3] }
					: { label: way.label, ...styleOf(i) };

				return name && lineOf(view, plot, run, name, port, look);
			}),
		)
		.filter(line => line && line.busy);
}

function cablePlot(view, runs, leader, { id, title, y, names, total }) {
	return new Plot({
		id: `cable-${id}`,
		title,
		leader,
		onZoom: view.zoom,
		make(plot) {
			const { field } = MEASURES[plot.choice("colour")];
			const { cable, chosen } = cableInView(view, runs, field);
			const lines = cableLines(view, plot, cable, names);
			const shows = [`Cable ${cable.name}`];
			const said = `${cableText(cable)}${chosen ? "" : ", the darkest above"}.`;
			const why = runs.some(run => run.detail.by_port)
				? "Nothing was recorded here."
				: "There is no room for single cables among so many runs.";

			if (total) asTotals(lines);
			return drawing(view, view.runs, shows, y, lines, `${said} ${why}`, said);
		},
	});
}

// Sections, for the runs that have several switches.
function networkSections(view) {
	const having = view.runs.filter(run => run.detail.network),
		runs = having.slice(0, MOST_NETWORKS);
	const colours = Object.entries(MEASURES)
		.filter(([, { field }], i) => i < 3 || mostOf(runs, field))
		.map(([name, { title }]) => [name, title]);
	const plots = [];

	runs.forEach((run, i) =>
		plots.push(
			new NetworkPlot(view, run, runs, {
				id: i ? `network-${i + 1}` : "network",
				title: view.runs.length > 1 ? run.label : "Cables",
				choices: i ? {} : { colour: colours },
				leader: plots[0],
			}),
		),
	);
	const recorded = ({ names }) =>
		runs.some(run => names.some(name => run.detail.switch.has(name, "all")));

	return [
		{
			heading: "The network",
			note:
				"Each half of a cable shows what the node at its end sent, over the whole run. " +
				"Click on a cable or a switch, or use the arrow keys and Enter, for its plots." +
				(having.length > runs.length ? ` These are the first ${runs.length} runs.` : ""),
			plots,
		},
		{
			heading: "One cable",
			plots: CABLE_PLOTS.filter(recorded).map(kind => cablePlot(view, runs, plots[0], kind)),
		},
	];
}
