#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Run the lab's examples into build/examples, and save the manual's pictures of
# them. Points that are there already are not run again.
set -euo pipefail
cd "$(dirname "$0")/../.."

results=build/examples

# sweep EXAMPLE [OPTION]...
sweep() {
	tools/lbclab/lbclab sweep "tools/lbclab/examples/$1.toml" \
		--out "$results/$1" "${@:2}"
}

# picture NAME FOLDER [OPTION]...
picture() {
	tools/lbclab/lbclab plot "$results/$2" \
		--out "Documentation/figures/$1.png" "${@:3}"
}

# top NAME FOLDER: the top of the report's page.
top() {
	/usr/bin/python3 tools/figures/browser.py "$results/$2/report.html" \
		"Documentation/figures/$1.png"
}

sweep dctcp --set flow.congestion=dctcp,reno
picture lab-dctcp dctcp --plot queues --choose port=0

sweep incast --seed 1:5 --set flow.from=1,1-4,1-8,1-16,1-32,1-48 \
	--set sysctl.net.ipv4.tcp_rto_min_us=200000,1000 --set hz=1000
picture lab-incast incast --plot sweep-goodput

sweep workload --set switch.mode=oq,gated,balanced,ordered,paper
picture lab-workload workload --plot slowdown
top report workload/switch.mode=gated

sweep permutation
picture lab-permutation permutation/run --plot throughput-map

sweep collisions
picture report-network collisions/run --plot network

sweep study --seed 1:5 --set case=paper,ordered,gated,ecmp,flowlet,spray,adaptive,ideal \
	--set case.traffic=permutation,ring,all-to-all,web-search
picture study-goodput study --plot sweep-goodput --choose against=case \
	--hide traffic=web-search
picture study-collectives study --plot sweep-collectives --choose against=case

sweep tutorial/first --set switch.ecn=30kb --set flow.congestion=cubic,dctcp
picture tutorial-queue tutorial/first --plot queues

sweep tutorial/threshold --set switch.ecn=10kb,40kb,160kb --seed 1:5
picture tutorial-sweep tutorial/threshold --plot sweep-slowdown \
	--choose figure=slowdown_small_p99
