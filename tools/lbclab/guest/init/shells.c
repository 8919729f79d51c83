// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "hosts.h"
#include "lab.h"
#include "plan.h"
#include "root.h"
#include "shells.h"
#include "system.h"

#define OUTPUTS		"/memory/"
#define SHELL		"/bin/bash"
#define USUAL_FILES	1024
#define RUNNING		(-1)

/* In the order of their starts. A status is as a shell gives it. */
static struct command {
	struct json_object *wanted;
	char output[32];
	int pid;
	int status;
} *commands;

static size_t count, started, foreground_left;

void shells_prepare(void)
{
	struct json_object *wanted;

	commands = must(calloc(json_object_array_length(member(plan, "commands")) + 1,
			       sizeof(*commands)));
	for_each_item(wanted, plan, "commands") {
		struct command *command = &commands[count];

		*command = (struct command){ .wanted = wanted, .status = RUNNING };
		snprintf(command->output, sizeof(command->output), OUTPUTS "output%zu", count++);
		foreground_left += !number(wanted, "background");
	}
	if (count)
		root_make();
}

static void redirect(const char *output)
{
	int flags = O_WRONLY | O_APPEND | O_CLOEXEC;

	dup2(sys(open("/dev/null", O_RDONLY | O_CLOEXEC), "/dev/null"), STDIN_FILENO);
	dup2(sys(open(output, flags), output), STDOUT_FILENO);
	dup2(STDOUT_FILENO, STDERR_FILENO);
}

static _Noreturn void become(const struct command *command)
{
	char *argv[] = { "bash", "-c", "--", (char *)string(command->wanted, "run"), NULL };
	u32 host = number(command->wanted, "host");
	struct rlimit files;
	char name[16];
	sigset_t none;

	sys(setsid(), "setsid");
	system_set_priority(0, PRIORITY_COMMAND);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	redirect(command->output);

	host_enter(host);
	sys(unshare(CLONE_NEWUTS), "unshare");
	sys(sethostname(name, snprintf(name, sizeof(name), "h%u", host)), "sethostname");
	root_enter();
	sys(chdir(string(plan, "folder")), "chdir");

	/* Servers that start at the same time get to listen first. */
	if (number(command->wanted, "after_background"))
		clock_request(DILATE_AWAIT_IDLE);
	getrlimit(RLIMIT_NOFILE, &files);
	files.rlim_cur = USUAL_FILES;
	setrlimit(RLIMIT_NOFILE, &files);
	execve(SHELL, argv, strings(member(plan, "environment")));
	die("cannot run %s in the guest: %m", SHELL);
}

u64 shells_next_start(void)
{
	return started < count ? number(commands[started].wanted, "start_ns") : NEVER;
}

void shells_start(u64 now)
{
	while (shells_next_start() <= now) {
		struct command *command = &commands[started++];

		close(sys(creat(command->output, 0666), command->output));
		command->pid = sys(fork(), "fork");
		if (!command->pid)
			become(command);
	}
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

		json_object_object_add(item, "status", c->status == RUNNING ? NULL :
				       json_object_new_int(c->status));
		json_object_object_add(item, "spins", json_object_new_boolean(c->pid == spinner));
		json_object_array_add(array, item);
	}
	return array;
}

/*
 * Let those that are left print their last words, until all are asleep or one
 * spins, and then hand over what each has printed.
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
	for (const struct command *c = commands; c < commands + started; c++)
		kill(-c->pid, SIGTERM);
	clock_request(DILATE_AWAIT_IDLE);

	for (const struct command *c = commands; c < commands + started; c++)
		lab_copy(c->output + strlen(OUTPUTS), c->output);
}
