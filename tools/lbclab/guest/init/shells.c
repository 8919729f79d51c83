// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "lab.h"
#include "outputs.h"
#include "plan.h"
#include "root.h"
#include "shells.h"
#include "spaces.h"
#include "system.h"

#define SHELL		"/bin/bash"
#define USUAL_FILES	1024
#define USUAL_SLACK_NS	50000
#define RUNNING		(-1)

/*
 * In the order of their starts. A status is as a shell gives it, and the times
 * are the monotonic clock's. The memory is shared, as each notes its own start.
 */
static struct command {
	struct json_object *wanted;
	int pid;
	int status;
	u64 start_ns;
	u64 end_ns;
} *commands;

static size_t count, started, foreground_left;

void shells_prepare(void)
{
	struct json_object *wanted;

	count = json_object_array_length(member(plan, "commands"));
	if (!count)
		return;
	commands = mmap(NULL, count * sizeof(*commands), PROT_READ | PROT_WRITE,
			MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	sys(commands == MAP_FAILED ? -1 : 0, "mmap");
	for_each_item(wanted, plan, "commands") {
		commands[wanted_index] = (struct command){ .wanted = wanted, .status = RUNNING };
		foreground_left += !number(wanted, "background");
	}
	root_make();
	outputs_make(count);
	spaces_make();
}

/* Undo what a child inherits from process 1, and would not from a login. */
static void become_ordinary(void)
{
	struct rlimit files;
	sigset_t none;

	system_set_priority(0, PRIORITY_COMMAND);
	sys(prctl(PR_SET_TIMERSLACK, USUAL_SLACK_NS), "prctl");
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	getrlimit(RLIMIT_NOFILE, &files);
	files.rlim_cur = USUAL_FILES;
	setrlimit(RLIMIT_NOFILE, &files);
}

static void set_socket_defaults(struct json_object *wanted)
{
	struct lab_add_program add = { .tos = number(wanted, "dscp") << 2 };

	snprintf(add.congestion, sizeof(add.congestion), "%s", string(wanted, "congestion"));
	if (!add.tos && !*add.congestion)
		return;
	sys(unshare(CLONE_NEWCGROUP), "unshare");
	lab_request(LAB_ADD_PROGRAM, &add);
}

static _Noreturn void become(struct command *command)
{
	char *argv[] = { "bash", "-c", "--", (char *)string(command->wanted, "run"), NULL };

	/* The clock tells a command from the lab's own tasks by its session. */
	sys(setsid(), "setsid");
	dup2(sys(open("/dev/null", O_RDONLY | O_CLOEXEC), "/dev/null"), STDIN_FILENO);
	dup2(outputs_open(command - commands), STDOUT_FILENO);
	dup2(STDOUT_FILENO, STDERR_FILENO);
	spaces_enter(number(command->wanted, "host"));
	sys(chdir(string(plan, "folder")), "chdir");
	become_ordinary();
	set_socket_defaults(command->wanted);

	/* Servers that start at the same time get to listen first. */
	if (number(command->wanted, "after_background"))
		clock_request(DILATE_AWAIT_IDLE);
	command->start_ns = clock_monotonic();
	execve(SHELL, argv, strings(member(plan, "environment")));
	die("cannot run %s in the guest: %m", SHELL);
}

static void start_next(void)
{
	struct command *command = &commands[started++];
	int pid;

	command->start_ns = clock_monotonic();
	pid = sys(fork(), "fork");
	if (!pid)
		become(command);
	command->pid = pid;
}

/* Return false if all have been started. */
bool shells_start_setup(void)
{
	if (started == count || !number(commands[started].wanted, "setup"))
		return false;
	start_next();
	return true;
}

bool shells_last_is_running(void)
{
	return commands[started - 1].status == RUNNING;
}

u64 shells_next_start(void)
{
	return started < count ? number(commands[started].wanted, "start_ns") : NEVER;
}

void shells_start(u64 now)
{
	while (shells_next_start() <= now)
		start_next();
}

/* Return false if one has failed. */
bool shells_reap(void)
{
	bool well = true;
	int pid, status;

	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		for (struct command *c = commands; c < commands + started; c++) {
			if (c->pid != pid || c->status != RUNNING)
				continue;
			c->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
			c->end_ns = clock_monotonic();
			foreground_left -= !number(c->wanted, "background");
			well &= !status;
		}
	}
	return well;
}

bool shells_are_over(void)
{
	return !foreground_left;
}

struct json_object *shells_report(int spinner)
{
	struct json_object *array = must(json_object_new_array());

	for (const struct command *c = commands; c < commands + started; c++) {
		struct json_object *item = must(json_object_new_object());
		bool over = c->status != RUNNING;

		json_object_object_add(item, "status", over ? json_object_new_int(c->status) : NULL);
		json_object_object_add(item, "start_ns",
				       json_object_new_int64(clock_since_start(c->start_ns)));
		json_object_object_add(item, "end_ns", !over ? NULL :
				       json_object_new_int64(clock_since_start(c->end_ns)));
		json_object_object_add(item, "spins", json_object_new_boolean(c->pid == spinner));
		json_object_array_add(array, item);
	}
	return array;
}

/*
 * Let those that are left, daemons too, print their last words, until all are
 * asleep or one spins. Then hand over their files.
 */
void shells_stop(void)
{
	sigset_t spin;

	if (!started)
		return;
	lab_request(LAB_ABORT, NULL);
	sigemptyset(&spin);
	sigaddset(&spin, SIGXCPU);
	sigprocmask(SIG_UNBLOCK, &spin, NULL);
	kill(-1, SIGTERM);
	clock_request(DILATE_AWAIT_IDLE);
	sigprocmask(SIG_BLOCK, &spin, NULL);
	outputs_hand_over_files();
}
