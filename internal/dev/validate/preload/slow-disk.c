// Gives a scratch PostgreSQL server a drive of known speed, so that its throughput can be compared with a prediction.
// Never use it on data that matters: it skips fsync.
//
//   cc -O2 -shared -fPIC -o slow-disk.so slow-disk.c
//   LD_PRELOAD=$PWD/slow-disk.so SLOW_DISK="1000 1000 4 2000" postgres -D data
//
// The figures are microseconds for a read, microseconds for a write, the queue depth, and microseconds to flush the
// write-ahead log (WAL), which has a drive of its own. Every read and write of a relation's file waits its turn, as
// under direct I/O. A call is one operation whatever its length, since a drive serves adjacent pages in one request.
// If SLOW_DISK_BYPASS names a file, nothing is delayed while its first byte is 1, so that a pool can fill quickly.
// I/O through io_uring is not delayed. A sleeper wakes some tens of microseconds late, so keep the times well above that.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

enum { MAX_CHANNELS = 256, MAX_FILES = 65536 };
enum role { OTHER, RELATION, LOG };

struct drive {
	pthread_mutex_t lock;
	int channels;
	long free_at[MAX_CHANNELS]; // nanoseconds
};

static struct drive *drives; // data, then log; shared with every forked process
static long read_us, write_us, flush_us;
static char roles[MAX_FILES];
static volatile const char *bypass = "0";

#define REAL(name) ({ static __typeof__(name) *f; f ? f : (f = dlsym(RTLD_NEXT, #name)); })

__attribute__((constructor)) static void start(void) {
	const char *figures = getenv("SLOW_DISK");
	int channels;
	if (!figures || sscanf(figures, "%ld %ld %d %ld", &read_us, &write_us, &channels, &flush_us) != 4 ||
	    channels < 1 || channels > MAX_CHANNELS) {
		fputs("slow-disk: set SLOW_DISK to \"READ_US WRITE_US CHANNELS FLUSH_US\"\n", stderr);
		exit(2);
	}
	const char *bypass_path = getenv("SLOW_DISK_BYPASS");
	if (bypass_path) {
		int fd = open(bypass_path, O_RDONLY);
		bypass = mmap(NULL, 1, PROT_READ, MAP_SHARED, fd, 0);
		if (bypass == MAP_FAILED) {
			perror("slow-disk: SLOW_DISK_BYPASS");
			exit(2);
		}
		close(fd);
	}
	drives = mmap(NULL, 2 * sizeof *drives, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	pthread_mutexattr_t shared;
	pthread_mutexattr_init(&shared);
	pthread_mutexattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
	for (int i = 0; i < 2; i++)
		pthread_mutex_init(&drives[i].lock, &shared);
	drives[0].channels = channels;
	drives[1].channels = 1;
	prctl(PR_SET_TIMERSLACK, 1);
}

// serve books the channel that is free first, and sleeps until the operation would end.
static void serve(struct drive *d, long us) {
	if (us == 0 || *bypass == '1')
		return;
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	long now = t.tv_sec * 1000000000L + t.tv_nsec;
	pthread_mutex_lock(&d->lock);
	long *first = d->free_at;
	for (int i = 1; i < d->channels; i++)
		if (d->free_at[i] < *first)
			first = &d->free_at[i];
	long end = *first = (*first > now ? *first : now) + us * 1000;
	pthread_mutex_unlock(&d->lock);
	t = (struct timespec){end / 1000000000L, end % 1000000000L};
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, NULL) == EINTR) {
	}
}

static enum role role_of(int fd) { return fd >= 0 && fd < MAX_FILES ? roles[fd] : OTHER; }

// PostgreSQL opens its files by paths relative to the data directory.
static int record_role(int fd, const char *path) {
	if (fd >= 0 && fd < MAX_FILES)
		roles[fd] = !strncmp(path, "base/", 5) ? RELATION : !strncmp(path, "pg_wal/", 7) ? LOG : OTHER;
	return fd;
}

#define WRAP_OPEN(name) \
	int name(const char *path, int flags, ...) { \
		va_list rest; \
		va_start(rest, flags); \
		mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0; \
		va_end(rest); \
		return record_role(REAL(name)(path, flags, mode), path); \
	}

#define WRAP_IO(name, us, parameters, arguments) \
	ssize_t name parameters { \
		if (role_of(fd) == RELATION) \
			serve(&drives[0], us); \
		return REAL(name) arguments; \
	}

// glibc binds a program built with _FILE_OFFSET_BITS=64 to the names with 64, even on a 64-bit machine.
WRAP_OPEN(open)
WRAP_OPEN(open64)
WRAP_IO(pread, read_us, (int fd, void *to, size_t size, off_t at), (fd, to, size, at))
WRAP_IO(pread64, read_us, (int fd, void *to, size_t size, off64_t at), (fd, to, size, at))
WRAP_IO(pwrite, write_us, (int fd, const void *from, size_t size, off_t at), (fd, from, size, at))
WRAP_IO(pwrite64, write_us, (int fd, const void *from, size_t size, off64_t at), (fd, from, size, at))

// PostgreSQL 17 and later read and write adjacent pages in one vectored call.
#define WRAP_VECTORED(name, us, offset) \
	WRAP_IO(name, us, (int fd, const struct iovec *parts, int count, offset at), (fd, parts, count, at))
#define WRAP_VECTORED_V2(name, us, offset) \
	WRAP_IO(name, us, (int fd, const struct iovec *parts, int count, offset at, int flags), (fd, parts, count, at, flags))

WRAP_VECTORED(preadv, read_us, off_t)
WRAP_VECTORED(preadv64, read_us, off64_t)
WRAP_VECTORED(pwritev, write_us, off_t)
WRAP_VECTORED(pwritev64, write_us, off64_t)
WRAP_VECTORED_V2(preadv2, read_us, off_t)
WRAP_VECTORED_V2(preadv64v2, read_us, off64_t)
WRAP_VECTORED_V2(pwritev2, write_us, off_t)
WRAP_VECTORED_V2(pwritev64v2, write_us, off64_t)

int fdatasync(int fd) {
	if (role_of(fd) == LOG)
		serve(&drives[1], flush_us);
	return 0;
}

int fsync(int fd) { return 0; }

int sync_file_range(int fd, off64_t at, off64_t size, unsigned flags) { return 0; }
