// SPDX-License-Identifier: GPL-2.0
// A sweep's figures against what was swept. Runs that differ only in their seed are repeats.
/* global FIGURES, Plot, anyHas, counted, styleOf */
/* exported sweep */

// Values that span this factor are drawn on a logarithmic axis.
const WIDE = 16;
const MOST_TICKS = 16;
const SWEEP_PLOTS = {
	slowdown: Object.keys(FIGURES).filter(name => /^slowdown_.+_p/.test(name)),
	load: ["load_carried", "load_offered"],
	goodput: ["goodput", "throughput"],
	completion: ["fct_mean", "fct_p50", "fct_p99", "fct_max", "slowdown_mean", "slowdown_p99"],
	losses: ["drops", "retransmits", "ecn_marks", "reordered_cells"],
	latency: ["latency_mean", "latency_p99", "peak_cells"],
};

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

function repeated(runs, name) {
	const values = runs.map(run => run.figures[name]);
	const doubtful = runs.some(run => run.doubts.length);

	return {
		y: values.reduce((sum, value) => sum + value) / values.length,
		low: Math.min(...values),
		high: Math.max(...values),
		doubtful,
		remark: [runs.length > 1 && counted(runs.length, "seed"), doubtful && "not trusted"]
			.filter(Boolean)
			.join(", "),
	};
}

function sweepDrawing(runs, axes, axis, name) {
	const x = sweptAxis(axis),
		joined = Boolean(axis.positions);
	const others = axes.filter(
		other => other !== axis && other.key !== "seed" && other.values.length > 1,
	);
	const labelOf = ({ place }) =>
		others.map(other => (other.name && `${other.name}=`) + place[other.key]).join(", ");
	const lines = grouped(runs, labelOf).map(([label, members], i, all) => ({
		label,
		...styleOf(i),
		dots: true,
		joined,
		points: grouped(
			members.filter(run => anyHas([run], name)),
			run => run.place[axis.key],
		)
			.map(([value, repeats]) => ({
				...repeated(repeats, name),
				place: axis.labels[axis.values.indexOf(value)],
				// Points in a row stand side by side, so that none hides another.
				x:
					x.places[axis.values.indexOf(value)] +
					(joined ? 0 : ((i + 0.5) / all.length - 0.5) * 0.5),
			}))
			.sort((a, b) => a.x - b.x),
	}));
	const points = lines.flatMap(line => line.points);

	return {
		x,
		y: FIGURES[name],
		lines,
		shows: [`${FIGURES[name].title} against ${axis.title || "sweep"}`],
		note:
			(points.some(point => point.low < point.high)
				? "The mean of the seeds, with their least and greatest. "
				: "") +
			(points.some(point => point.doubtful) ? "A hollow point cannot be trusted." : ""),
	};
}

// A section, whose plots share a menu of what to draw against.
function sweep(runs, axes) {
	const rank = ({ key, values, positions }) =>
		key === "seed" ? 1.5 : values.length * (positions ? 1000 : 1);
	const ranked = [...axes].sort((a, b) => rank(b) - rank(a));
	const plots = Object.entries(axes.length ? SWEEP_PLOTS : {})
		.map(([id, names]) => [id, names.filter(name => anyHas(runs, name))])
		.filter(([, names]) => names.length)
		.map(
			([id, names], i) =>
				new Plot({
					id: `sweep-${id}`,
					title: id[0].toUpperCase() + id.slice(1),
					choices: {
						figure: names.map(name => [name, FIGURES[name].title]),
						against: i
							? []
							: ranked.map(({ name }, n) => [n, `against ${name || "sweep"}`]),
					},
					make: plot =>
						sweepDrawing(
							runs,
							axes,
							ranked[plots[0].choice("against")],
							plot.choice("figure"),
						),
				}),
		);

	if (plots.length) plots[0].menus.against.onchange = () => plots.forEach(plot => plot.draw());
	return { heading: "The sweep", plots };
}
