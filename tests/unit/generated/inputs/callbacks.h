/* Callbacks that last for the call, for an object's life, until a hook runs, and for good. */
typedef struct Timer Timer;
typedef int (*Visit)(const char *name, void *user);

void walk(Visit visit, void *user);
void timer_set_handler(Timer *timer, Visit visit, void *user);
void timer_watch(Timer *timer, Visit visit, void *user, void (*destroy)(void *));
double integrate(double (*f)(double), double a, double b);
