// SPDX-License-Identifier: GPL-2.0
/*
 * Process 1 of lbclab's guest, in both engines. It makes the network of
 * /plan.json, has the traffic module run the flows, runs the commands itself,
 * and hands the results over.
 *
 * Whatever the experiment itself would not do happens with the clock held, and
 * so has no effect on it.
 */

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "clock.h"
#include "hosts.h"
#include "lab.h"
#include "plan.h"
#include "shells.h"
#include "switches.h"
#include "system.h"

enum { EVENT_ALARM, EVENT_SIGNAL, EVENT_FLOWS, EVENTS };

static int epoll, timer, signals;

/* Why the experiment ended, for results/verdict.py. NULL while it runs. */
static const char *ending;

static u64 next_check_ns;
static bool flows_are_over;

/* Without a duration, it has hung if no frame has moved since the last check. */
static void check_progress(u64 now)
{
	static u64 frames = NEVER;
	u64 before = frames;

	if (now < next_check_ns)
		return;
	frames = switches_frames_in();
	if (frames == before)
		ending = "quiet";
	next_check_ns = now + number(plan, "quiet_ns");
}

static void keep_schedule(void)
{
	u64 now, next;

	clock_request(DILATE_HOLD);
	now = clock_now();
	if (now >= sampling.end_ns) {
		ending = "time";
		return;
	}
	next = switches_play_events(now);
	shells_start(now);
	check_progress(now);

	next = earlier(next, earlier(sampling.end_ns, next_check_ns));
	clock_set_alarm(timer, earlier(next, shells_next_start()));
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

/* The flows are over, or the traffic module cannot go on. */
static void take_news(u32 events)
{
	struct epoll_event faults = { .events = EPOLLPRI, .data.u64 = EVENT_FLOWS };

	if (events & EPOLLPRI)
		ending = "fault";
	flows_are_over = true;
	sys(epoll_ctl(epoll, EPOLL_CTL_MOD, lab_device, &faults), "epoll_ctl");
}

static void run(void)
{
	bool timed = number(plan, "timed");
	struct epoll_event events[EVENTS];

	next_check_ns = timed ? NEVER : number(plan, "last_start_ns");
	keep_schedule();
	while (!ending) {
		int count = epoll_wait(epoll, events, EVENTS, -1);

		for (int i = 0; i < count && !ending; i++) {
			if (events[i].data.u64 == EVENT_ALARM)
				keep_schedule();
			else if (events[i].data.u64 == EVENT_SIGNAL)
				take_signal();
			else
				take_news(events[i].events);
		}
		if (!ending && !timed && flows_are_over && shells_are_over())
			ending = "done";
	}
	clock_request(DILATE_HOLD);
}

static void report(void)
{
	struct dilate_stats stats = clock_take_stats();
	u64 now = clock_now();
	FILE *file;

	lab_request(LAB_STOP, NULL);
	switches_save_stats("stats-end");

	file = lab_file("end");
	fprintf(file, "{\"ending\": \"%s\", \"duration_ns\": %llu, \"busy_ns\": %llu, ",
		system_ran_out_of_memory() ? "memory" : ending, now, stats.busy_ns);
	fprintf(file, "\"fault\": %ld, \"warned\": %d, ", lab_request(LAB_FAULT, NULL),
		system_has_warned());
	fprintf(file, "\"events\": %llu, \"crowded\": %llu, \"worst_ns\": %llu, \"commands\": %s}",
		stats.events, stats.crowded, stats.worst_ns,
		json_object_to_json_string(shells_report((int)stats.spinner)));
	fclose(file);

	shells_stop();
}

static int watch(int fd, u64 data)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLPRI, .data.u64 = data };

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
	watch(lab_device, EVENT_FLOWS);
}

static void add_congestion(const char *name)
{
	struct lab_add_congestion add = {};
	char known[1024] = " ", word[64];

	system_read("/proc/sys/net/ipv4/tcp_available_congestion_control", known + 1,
		    sizeof(known) - 2);
	known[strcspn(known, "\n")] = ' ';
	snprintf(word, sizeof(word), " %s ", name);
	if (*name && !strstr(known, word))
		die("the guest's kernel has no congestion control '%s'; the choices are%s", name,
		    known);
	snprintf(add.name, sizeof(add.name), "%s", name);
	lab_request(LAB_ADD_CONGESTION, &add);
}

/* Before time 0. Return after a signal, or with false once the alarm rings. */
static bool await_signal(void)
{
	struct pollfd events[] = { { signals, POLLIN, 0 }, { timer, POLLIN, 0 } };

	while (poll(events, 2, -1) < 1)
		continue;
	if (events[0].revents)
		take_signal();
	return events[0].revents;
}

/* Run the setup commands, one at a time, and wait for the moment to start. */
static void set_up(void)
{
	while (!ending && shells_start_setup()) {
		clock_set_alarm(timer, clock_now() + number(plan, "quiet_ns"));
		while (!ending && shells_last_is_running())
			if (!await_signal())
				ending = "failure";
	}
	if (!lab_is_native())
		system_steady_allocator();
	clock_set_alarm(timer, clock_next_phase(number(plan, "phase_ns")));
	while (!ending && await_signal())
		continue;
}

static void start(void)
{
	struct lab_start start = {
		.interval_ns = sampling.interval_ns,
		.doubling_samples = sampling.doubling_samples,
	};

	switches_save_stats("stats-start");
	lab_request(LAB_START, &start);
	clock_start(start.origin_ns);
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
	struct json_object *name;

	if (getpid() != 1) {
		if (argc > 1 && !access("/plan.json", F_OK))
			return modprobe(argv);
		fputs("This is process 1 of lbclab's guest, and of no use elsewhere.\n", stderr);
		return EXIT_FAILURE;
	}

	system_mount("proc", "/proc", NULL);
	system_mount("sysfs", "/sys", NULL);
	system_mount("devtmpfs", "/dev", NULL);
	/* json-c asks for random numbers before the seed can be known. */
	system_seed(0);
	plan_read();
	system_prepare();
	clock_open();
	for_each_item(name, plan, "congestions")
		add_congestion(json_object_get_string(name));

	switches_make();
	hosts_make();
	switches_configure_ports();
	switches_record();
	lab_request(LAB_PREPARE, NULL);
	shells_prepare();
	open_events();

	set_up();
	start();
	if (!ending)
		run();
	report();
	lab_finish();
}
