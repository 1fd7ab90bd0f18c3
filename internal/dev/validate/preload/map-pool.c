// Has each new process of a scratch server touch all of its shared memory, and change none of it.
//
// Otherwise a process takes a page fault for each 4 KiB when it first comes to it. Some virtual machines add slow
// faults of their own, which the system does not count, and with many clients those outlast the counted ones by far.
#define _GNU_SOURCE
#include <linux/futex.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAGE = 4096 };

// The kernel may see memory through tables of its own, so it adds 0 too.
static void touch(int *word) {
	int nobody = 0;
	__atomic_fetch_add(word, 0, __ATOMIC_SEQ_CST);
	syscall(SYS_futex, &nobody, FUTEX_WAKE_OP_PRIVATE, 0, 0, word, FUTEX_OP(FUTEX_OP_ADD, 0, FUTEX_OP_CMP_EQ, 0));
}

static void touch_shared_memory(void) {
	FILE *maps = fopen("/proc/self/maps", "r");
	if (!maps)
		return;
	char line[512];
	unsigned long at, end;
	while (fgets(line, sizeof line, maps))
		if (strstr(line, " rw-s ") && strstr(line, "/dev/zero") && sscanf(line, "%lx-%lx", &at, &end) == 2)
			for (; at < end; at += PAGE)
				touch((int *)at);
	fclose(maps);
}

__attribute__((constructor)) static void install(void) { pthread_atfork(NULL, NULL, touch_shared_memory); }
