/* Preloaded, it stands in for a file system without locks, such as NFS. */
#include <errno.h>
#include <sys/file.h>

int flock(int file, int operation) {
    (void)file, (void)operation;
    errno = ENOLCK;
    return -1;
}
