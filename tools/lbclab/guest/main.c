// SPDX-License-Identifier: GPL-2.0
/*
 * Process 1 of lbclab's guest. It makes the switch and the hosts, runs the
 * experiment of /plan.json in one event loop, and hands the results over.
 *
 * Whatever the experiment itself would not do, such as taking a sample, happens
 * with the clock held, and so has no effect on it.
 */

#include <signal.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "clock.h"
#include "flows.h"
#include "hosts.h"
#include "plan.h"
#include "recorder.h"
#include "share.h"
#include "shells.h"
#include "system.h"

enum { EVENT_ALARM, EVENT_SIGNAL };

static struct client client;
static int epoll, timer, signals;

/* Why the experiment ended, for engines/handover.py. NULL while it runs. */
static const char *ending;

static u64 end_ns, next_check_ns;

/* Without a duration, it has hung if no frame has moved since the last check. */
static void check_progress(u64 now)
{
	static u64 frames = NEVER;
	struct lbc_counters counters;

	if (now < next_check_ns)
		return;
	lib(client_stats(&client, SWITCH, &counters));
	if (counters.frames_in == frames)
		ending = "quiet";
	frames = counters.frames_in;
	next_check_ns = now + number(plan, "quiet_ns");
}

static void keep_schedule(void)
{
	u64 now, next;

	clock_request(DILATE_HOLD);
	now = clock_now();
	share->now_ns = now;
	if (now >= end_ns) {
		ending = "time";
		return;
	}
	recorder_sample(now);
	flows_start(now);
	shells_start(now);
	check_progress(now);

	next = earlier(earlier(end_ns, next_check_ns), recorder_next());
	next = earlier(next, earlier(flows_next_start(), shells_next_start()));
	clock_set_alarm(timer, next);
	clock_request(DILATE_RELEASE);
}

static void take_signal(void)
{
	struct signalfd_siginfo info;

	sys(read(signals, &info, sizeof(info)), "signalfd");
	if (info.ssi_signo == SIGXCPU)
		ending = "spin";
	else if (!shells_reap())
		ending = "failure";
}

static void run(void)
{
	bool timed = number(plan, "timed");
	struct epoll_event events[64];

	end_ns = number(plan, "end_ns");
	next_check_ns = timed ? NEVER : number(plan, "last_start_ns");
	share->running = true;
	keep_schedule();
	while (!ending) {
		int count = epoll_wait(epoll, events, 64, -1);

		for (int i = 0; i < count && !ending; i++) {
			if (events[i].data.u64 == EVENT_ALARM)
				keep_schedule();
			else if (events[i].data.u64 == EVENT_SIGNAL)
				take_signal();
			else
				flows_handle(events[i].data.u64);
		}
		if (!ending && !timed && flows_are_over() && shells_are_over())
			ending = "done";
	}
	clock_request(DILATE_HOLD);
}

static void report(void)
{
	struct dilate_stats stats = clock_take_stats();
	u64 now = clock_now();
	FILE *file;

	recorder_finish(now);
	system_run(member(plan, "stats"), "stats-end");
	flows_report();

	file = share_file("end");
	fprintf(file, "{\"ending\": \"%s\", \"duration_ns\": %llu, \"busy_ns\": %llu, ",
		system_ran_out_of_memory() ? "memory" : ending, now, stats.busy_ns);
	fprintf(file, "\"events\": %llu, \"crowded\": %llu, \"worst_ns\": %llu, \"commands\": %s}",
		stats.events, stats.crowded, stats.worst_ns,
		json_object_to_json_string(shells_report((int)stats.spinner)));
	fclose(file);

	flows_abort();
	shells_stop();
}

static int watch(int fd, u64 data)
{
	struct epoll_event event = { .events = EPOLLIN, .data.u64 = data };

	sys(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), "epoll_ctl");
	return fd;
}

static void interrupt(int signal)
{
	(void)signal;
}

static void open_events(void)
{
	sigset_t set;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXCPU, interrupt);
	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	sigaddset(&set, SIGXCPU);
	sigprocmask(SIG_BLOCK, &set, NULL);

	epoll = sys(epoll_create1(EPOLL_CLOEXEC), "epoll_create1");
	signals = watch(sys(signalfd(-1, &set, SFD_CLOEXEC), "signalfd"), EVENT_SIGNAL);
	timer = watch(sys(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC), "timerfd"), EVENT_ALARM);
}

/* The kernel runs us as its modprobe, when a command needs a module. */
static int modprobe(char **argv)
{
	if (chroot("/root") || chdir("/"))
		return EXIT_FAILURE;
	argv[0] = "modprobe";
	execv("/sbin/modprobe", argv);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	struct json_object *words;

	if (getpid() != 1) {
		if (argc > 1 && !access("/plan.json", F_OK))
			return modprobe(argv);
		fputs("This is process 1 of lbclab's guest, and of no use elsewhere.\n", stderr);
		return EXIT_FAILURE;
	}

	system_mount("proc", "/proc", NULL);
	system_mount("sysfs", "/sys", NULL);
	system_mount("devtmpfs", "/dev", NULL);
	share_open();
	/* json-c asks for random numbers before the seed can be known. */
	system_seed(0);
	plan_read();
	system_prepare();
	clock_open();

	system_run(member(plan, "add"), NULL);
	lib(client_open(&client));
	hosts_make(&client);
	for_each_item(words, plan, "ports")
		system_run(words, NULL);
	shells_prepare();
	open_events();
	flows_prepare(epoll);

	clock_start(number(plan, "phase_ns"));
	system_run(member(plan, "stats"), "stats-start");
	recorder_start(&client);
	run();
	report();
	share_finish();
}
