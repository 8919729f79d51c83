#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Check that the tests can fail: break a copy of the module in one way after
# another, and run the tests that should notice. A failure counts only if the same
# tests then pass without the mutant: a broken harness fails with any code.
#
# Usage: mutate.sh [NAME]...
set -euo pipefail

top=$(realpath "$(dirname "$0")/..")
copy=$top/build/mutant
wanted=" $* "
survivors=0

give_up() {
	echo "mutate.sh: $*" >&2
	exit 2
}

run_tests() {
	/usr/bin/python3 -m pytest --kernel debug -o addopts=--tb=short "$@"
}

# mutant NAME FILE SED-SCRIPT PYTEST-ARGUMENT...
mutant() {
	local log=$top/build/logs/mutant-$1.log status=0 failure kernel=debug

	[[ $wanted == "  " || $wanted == *" $1 "* ]] || return 0
	sed "$3" "$top/$2" >"$2"
	! cmp -s "$top/$2" "$2" || give_up "$1 no longer changes $2"

	# A mutant that does not build proves nothing.
	make -s tools
	[[ ${*: -2:1} != --kernel ]] || kernel=${*: -1}
	[[ $4 == tests/@(lbcsim|lab)/* ]] || tools/vm/module.sh "$kernel" >/dev/null
	run_tests --cache-clear "${@:4}" >"$log" || status=$?
	cp "$top/$2" "$2"
	if ((status == 1)) && failure=$(grep -Em1 '^(FAILED|ERROR)' "$log"); then
		make -s tools
		run_tests --last-failed --exitfirst "${@:4}" >>"$log" ||
			give_up "the tests of $1 fail without it too; see $log"
		echo "caught    $1: $failure"
	else
		echo "SURVIVED  $1"
		survivors=$((survivors + 1))
	fi
}

for name; do
	grep -q "^mutant $name " "$0" || give_up "there is no mutant '$name'"
done

rm -rf "$copy"
mkdir -p "$copy" "$top/build/logs"
git -C "$top" ls-files -z | tar -C "$top" --null -cT - | tar -C "$copy" -x
cd "$copy"
export CFLAGS=-O0
make -s guest-tools
(($#)) || /usr/bin/python3 tools/vm/run.py --kernel debug true </dev/null ||
	give_up "the guest does not boot, so no mutant can be judged"

vectors=tests/lbcsim/test_replay.py
mutant hold-down fabric/hold_down.h 's/found \* f->k + 1/found * f->k/' $vectors
mutant arbiter fabric/arbiter.h 's/after_last = lbc_above(cbs)/after_last = 0/' \
	$vectors
mutant pause fabric/flow_control.h 's/len > \*pause/len >= *pause/' $vectors
mutant gate fabric/gate.h 's/gate->cells > ahead/gate->cells >= ahead/' $vectors
mutant threshold fabric/pool.h 's/(pool->size - pool->cells)/pool->size/' \
	tests/lbcsim/test_buffers.py -k threshold
mutant cable-order datapath/deliver.c 's/ || to->outbound.frames.head)/)/' \
	tests/timing/test_cables.py -k order --kernel 6.12
mutant loss datapath/deliver.c 's/else if (lbc_cable_loses(/else if (false \&\& lbc_cable_loses(/' \
	tests/timing/test_loss.py -k share --kernel 6.12
mutant jitter datapath/cable.h 's/2 \* traits->jitter_ns + 1/traits->jitter_ns + 1/' \
	tests/timing/test_loss.py -k evenly --kernel 6.12
mutant framing datapath/frame.h 's/max_t(u32, len, ETH_ZLEN)/len/' \
	tests/timing/test_store_and_forward.py -k rate --kernel 6.12
mutant deep-ring datapath/ring.h 's/define LBC_RING_TICKS.*/define LBC_RING_TICKS 32/' \
	tests/timing/test_wire.py -k hides --kernel 6.12
mutant dry-ring datapath/sender.h 's/lbc_ring_is_short(&link->ring)/false/' \
	tests/timing/test_wire.py -k late --kernel 6.12
mutant drift core/wire.h 's/wire->spare = ns \* wire->rate - work/wire->spare = 0/' tests/kunit
mutant early-output fabric/pace.h 's/pace->leaves = slot - 1/pace->leaves = slot - !!pace->parts - 1/' \
	tests/kunit
mutant slip tools/lbclab/src/lbclab/results/verdict.py 's/if self.slipped_slots:/if False:/' \
	tests/lab/test_trust.py -k slip
mutant teardown device/port.c '/lbc_fdb_trim(port, 0)/d' \
	tests/system/test_module.py -k removal
mutant wrap fabric/output.h 's/(s32)(seq - voq->seq_left) >= 0/seq >= voq->seq_left/' \
	tests/kunit
mutant full-ring datapath/ring.h 's/tail < LBC_RING_SIZE/tail <= LBC_RING_SIZE/' tests/kunit
mutant shared-copy datapath/deliver.c 's/if (skb_unclone/if (dev->features \& NETIF_F_GRO \&\& skb_unclone/' \
	tests/kunit
mutant longer-path datapath/route.c 's/far_way->hops < way->hops/far_way->hops <= way->hops/' \
	tests/kunit -k trunks
mutant old-tree datapath/route.c 's/^\tif (changed)$/\tif (changed \&\& !lan->routes.tree)/' \
	tests/kunit -k trunks
mutant turning-back datapath/forward.c 's/hops > FIELD_GET(LBC_TAG_HOPS, lbc_tag(skb))/hops == LBC_UNREACHABLE/; s/to == from && from->trunk.peer/false/' \
	tests/kunit -k trunks
mutant short-cut datapath/route.c 's/ && port->trunk.era <= era//' tests/kunit -k trunks
mutant same-key datapath/tune.c 's/port->trunk.key = .*/port->trunk.key = 0;/' \
	tests/timing/test_trunks.py -k balance --kernel 6.12
mutant lost-resume datapath/room.c 's/if (list_empty(&to->wait.line) || /if (true || /' \
	tests/timing/test_trunks.py -k 'pause and ethernet' --kernel 6.12
mutant strict core/scheduler.h 's/__fls(strict)/__ffs(strict)/' tests/kunit -k classes
mutant saving-up core/scheduler.c 's/min_t(s64, credit, 0)/min_t(s64, credit, 9999)/' \
	tests/kunit -k classes
mutant xon core/ingress.h 's/cells < account->xon/cells <= account->xon/' tests/kunit -k classes
mutant nic-weights datapath/nic.c 's/class, lbc_ring_cb(skb)->weight/class, 999 * !!skb/' \
	tests/timing/test_classes.py -k 'weights and nic' --kernel 6.12
mutant headroom include/lbc_classes.c 's/2 \* p->delay/p->delay/' \
	tests/kunit -k classes
mutant pause-delay datapath/pfc.c 's/ + port->traits.delay_ns//' \
	tests/timing/test_pfc.py -k delay --kernel 6.12
mutant false-deadlock datapath/deadlock.c 's/return cells >= .*/return true;/' \
	tests/timing/test_pfc.py -k victim --kernel 6.12
mutant stuck-drain datapath/pfc.c 's/held ? port->pfc.deadlocked/held ? 0/' \
	tests/timing/test_pfc.py -k cell --kernel 6.12

((survivors == 0))
