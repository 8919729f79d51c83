// SPDX-License-Identifier: GPL-2.0
// Unpack what packing.py packed, and thin a series to fit a plot as series.py does.
/* global byId */
/* exported unpackJson, loadDetail, Track */

async function unpack(id) {
	const text = atob(byId(id).textContent);
	const bytes = new Uint8Array(text.length);

	for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
	const inflated = new Response(bytes).body.pipeThrough(
		new window.DecompressionStream("deflate"),
	);
	return new Uint8Array(await new Response(inflated).arrayBuffer());
}

async function unpackJson(id) {
	return JSON.parse(new TextDecoder().decode(await unpack(id)));
}

// Returns a function that gives an array. Most are never looked at, so each is made on demand.
async function unpackNumbers(id) {
	const planes = await unpack(id);
	const made = new Map();

	return (start, length) => {
		if (!made.has(start)) {
			const bytes = new Uint8Array(length * 8);

			for (let plane = 0; plane < 8; plane++) {
				let from = (plane * planes.length) / 8 + start;

				for (let to = plane; to < bytes.length; to += 8) bytes[to] = planes[from++];
			}
			made.set(start, new Float64Array(bytes.buffer));
		}
		return made.get(start);
	};
}

class Track {
	constructor({ stride, buckets, edges, series }, numbers) {
		this.stride = stride;
		this.series = series;
		this.array = start => numbers(start, buckets);
		this.edges = numbers(edges, buckets + 1);
		this.zeros = new Float64Array(buckets);
	}

	has(name, owner) {
		return name in this.series && owner in this.series[name];
	}

	// The least, mean and greatest values of the buckets.
	arrays(name, owner) {
		const parts = this.has(name, owner)
			? this.series[name][owner].map(this.array)
			: [this.zeros];

		return parts.length === 3 ? parts : [parts[0], parts[0], parts[0]];
	}

	// The first bucket that ends at @time or later, or else the last.
	find(time) {
		let first = 0,
			last = this.zeros.length - 1;

		while (first < last) {
			const middle = (first + last) >> 1;

			if (this.edges[middle + 1] < time) first = middle + 1;
			else last = middle;
		}
		return first;
	}

	// A point for each of @columns across the span, and one beyond it on either side.
	points(name, owner, [start, end], columns) {
		const [lows, means, highs] = this.arrays(name, owner),
			{ edges } = this;
		const last = this.find(end),
			points = [];
		const first = Math.max(this.find(start) - 1, 0);
		const joins = last - first > columns;
		let point, column;

		for (let i = first; i <= last; i++) {
			const x = edges[i + 1];
			const next = x < start ? -1 : Math.ceil(((x - start) / (end - start)) * columns);

			if (joins && next === column) {
				point.y += ((means[i] - point.y) * (x - point.x)) / (x - point.from);
				point.low = Math.min(point.low, lows[i]);
				point.high = Math.max(point.high, highs[i]);
				point.x = x;
			} else {
				point = { x, y: means[i], low: lows[i], high: highs[i], from: edges[i] };
				points.push(point);
				column = next;
			}
		}
		return points;
	}
}

async function loadDetail(number) {
	const [detail, numbers] = await Promise.all([
		unpackJson(`detail-${number}`),
		unpackNumbers(`numbers-${number}`),
	]);

	for (const name of ["switch", "by_port"])
		detail[name] = detail[name] && new Track(detail[name], numbers);
	for (const flow of detail.tcp ? detail.tcp.flows : [])
		flow.track = new Track(flow.track, numbers);
	return detail;
}
