// SPDX-License-Identifier: GPL-2.0
// A sweep's figures against what was swept. Runs that differ only in their seed are repeats.
/* global FIGURES, Plot, anyHas, capital, counted, isWorkload, latencyNote, styleOf */
/* exported sweep */

// Values that span this factor are drawn on a logarithmic axis.
const WIDE = 16;
const MOST_TICKS = 16;
const SLOWDOWNS = Object.keys(FIGURES).filter(name => /^slowdown_.+_p/.test(name));
const SWEEP_PLOTS = {
	requests: ["request_p99", "request_p50", "request_mean"],
	collectives: ["collective_mean", "collective_p50", "collective_p99"],
	goodput: ["goodput", "throughput"],
	completion: ["fct_mean", "fct_p50", "fct_p99", "fct_max", "slowdown_mean", "slowdown_p99"],
	slowdown: SLOWDOWNS,
	fairness: ["jain_index"],
	udp: ["udp_loss", "udp_delay_mean"],
	losses: ["drops", "retransmits", "timeouts", "ecn_marks", "reordered_cells"],
	latency: ["latency_mean", "latency_p99", "peak_cells"],
};
// A workload's come first.
const WORKLOAD_PLOTS = { slowdown: SLOWDOWNS, load: ["load_carried", "load_offered"] };
const BANDS = [
	["ci95", "95% confidence interval"],
	["range", "least and greatest"],
];

function grouped(items, keyOf) {
	const groups = new Map();

	for (const item of items) {
		const key = keyOf(item);

		groups
			.set(key, groups.get(key) || [])
			.get(key)
			.push(item);
	}
	return [...groups];
}

function sweptAxis({ title, values, labels, positions, unit }) {
	const places = positions || values.map((_, i) => i);
	const [least, most] = [Math.min(...places), Math.max(...places)];
	const margin = positions ? 0 : 0.5;

	return {
		title: title || "Sweep",
		measured: unit,
		places,
		min: least - margin,
		max: most + margin,
		log: least > 0 && most >= least * WIDE,
		plain: !positions,
		ticks: labels
			.map((label, i) => ({ value: places[i], label }))
			.sort((a, b) => a.value - b.value)
			.filter((_, i) => i % Math.ceil(values.length / MOST_TICKS) === 0),
	};
}

// No figure is negative, and so no band is drawn below 0.
function repeated(runs, name, band) {
	const values = runs.map(run => run.figures[name]);
	const doubtful = runs.some(run => run.doubts.length);
	const y = values.reduce((sum, value) => sum + value) / values.length;
	const range = [Math.min(...values), Math.max(...values)];
	const [, ci95] = (runs.length > 1 && runs[0].case && runs[0].case.figures[name]) || [];
	const [low, high] = band === "ci95" && ci95 ? [Math.max(y - ci95, 0), y + ci95] : range;

	return {
		y,
		low,
		high,
		range,
		ci95,
		doubtful,
		remark: [runs.length > 1 && counted(runs.length, "seed"), doubtful && "not trusted"]
			.filter(Boolean)
			.join(", "),
	};
}

function sweepDrawing(runs, axes, axis, name, band) {
	const x = sweptAxis(axis),
		joined = Boolean(axis.positions);
	const others = axes.filter(
		other => other !== axis && other.key !== "seed" && other.values.length > 1,
	);
	const labelOf = ({ place }) =>
		others.map(other => (other.name && `${other.name}=`) + place[other.key]).join(", ");
	// A line keeps its colour from plot to plot, though some have not the figure.
	const having = grouped(runs, labelOf)
		.map(([label, members], i) => ({ label, members, style: styleOf(i) }))
		.filter(({ members }) => anyHas(members, name));
	const lines = having.map(({ label, members, style }, i, all) => ({
		label,
		...style,
		dots: true,
		joined,
		points: grouped(
			members.filter(run => anyHas([run], name)),
			run => run.place[axis.key],
		)
			.map(([value, repeats]) => ({
				...repeated(repeats, name, band),
				place: axis.labels[axis.values.indexOf(value)],
				// Points in a row stand side by side, so that none hides another.
				x:
					x.places[axis.values.indexOf(value)] +
					(joined ? 0 : ((i + 0.5) / all.length - 0.5) * 0.5),
			}))
			.sort((a, b) => a.x - b.x),
	}));
	const points = lines.flatMap(line => line.points);
	const spread = points.some(point => point.low < point.high) && new Map(BANDS).get(band);

	return {
		x,
		y: FIGURES[name],
		lines,
		seeded: points.some(point => point.ci95 !== undefined),
		shows: [`${FIGURES[name].title} against ${axis.title || "sweep"}`, spread],
		note:
			(spread ? `The mean of the seeds, with their ${spread}. ` : "") +
			(points.some(point => point.doubtful) ? "A hollow point cannot be trusted." : "") +
			(name.startsWith("latency") ? latencyNote(runs) : ""),
	};
}

// A section, whose plots share their menus of what to draw against, and of the band.
function sweep(runs, axes) {
	const rank = ({ key, values, positions }) =>
		key === "seed" ? 1.5 : values.length * (positions ? 1000 : 1);
	const ranked = [...axes].sort((a, b) => rank(b) - rank(a));
	const shared = {
		against: ranked.map(({ name }) => [name || "sweep", `against ${name || "sweep"}`]),
		band: runs.some(run => run.case) ? BANDS : BANDS.slice(1),
	};
	const kinds = runs.some(isWorkload) ? { ...WORKLOAD_PLOTS, ...SWEEP_PLOTS } : SWEEP_PLOTS;
	const plots = [];

	for (const [id, all] of Object.entries(axes.length ? kinds : {})) {
		const names = all.filter(name => anyHas(runs, name));

		if (!names.length) continue;
		plots.push(
			new Plot({
				id: `sweep-${id}`,
				title: id === "udp" ? "UDP" : capital(id),
				leader: plots[0],
				choices: {
					figure: names.map(name => [name, FIGURES[name].title]),
					...(plots.length ? {} : shared),
				},
				make: plot =>
					sweepDrawing(
						runs,
						axes,
						ranked[plot.menu("against").selectedIndex],
						plot.choice("figure"),
						plot.choice("band"),
					),
			}),
		);
	}
	return { heading: "The sweep", plots };
}
