/* Loads each library that it is given with a plain dlopen, calls their `answer` at once, and closes them. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *path, *prefix;
    char text[2000];
} guest;

static void *find(void *library, const guest *each, const char *name) {
    char symbol[100];
    snprintf(symbol, sizeof symbol, "%s_%s", each->prefix, name);
    return dlsym(library, symbol);
}

static void *ask(void *argument) {
    guest *each = argument;
    for (int round = 0; round < 2; round++) {
        void *library = dlopen(each->path, RTLD_NOW | RTLD_LOCAL);
        if (!library) exit(puts(dlerror()));
        int64_t answer;
        if (((int (*)(int64_t *))find(library, each, "answer"))(&answer) == 0)
            snprintf(each->text, sizeof each->text, "%d", (int)answer);
        else
            snprintf(each->text, sizeof each->text, "%s", ((const char *(*)(void))find(library, each, "last_error"))());
        dlclose(library);
    }
    return NULL;
}

int main(int argc, char **argv) {
    guest guests[argc];
    pthread_t threads[argc];
    for (int index = 0; index < argc / 2; index++) {
        guests[index] = (guest){argv[2 * index + 1], argv[2 * index + 2], ""};
        pthread_create(&threads[index], NULL, ask, &guests[index]);
    }
    for (int index = 0; index < argc / 2; index++) {
        pthread_join(threads[index], NULL);
        puts(guests[index].text);
    }
}
