/* A first-order lag, x' = (gain u - x) / tau, as an FMU of version FMI (2 or 3).
 *
 * It is compiled against the standard's headers. It aborts at a call that the standard's state machine forbids, so a
 * test that passes has made none. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if FMI == 2
#include "fmi2Functions.h"
#define NAME(name) fmi2##name
#define STATE(before, after) fmi2##before##FMUstate##after
#define COUNT
typedef fmi2Component Instance;
#else
#include "fmi3Functions.h"
#define NAME(name) fmi3##name
#define STATE(before, after) fmi3##before##FMUState##after
#define COUNT , size_t count
typedef fmi3Instance Instance;
#endif

typedef NAME(Status) Status;
typedef NAME(ValueReference) Reference;

enum { U, X, TAU, GAIN, FAIL_AT, END_AT, FATAL_AT, DISCARD_AT, REALS, STEPS = REALS, ON, ABOVE, LABEL, ECHO, SIZE };
enum { INSTANTIATED = 1, CONFIGURING = 2, INITIALISING = 4, STEPPING = 8, ENDED = 16, TERMINATED = 32, FAILED = 64 };

typedef struct {
    double time, reals[REALS];
    int steps, on;
    char label[32];
    float list[8];
    unsigned char bytes[8];
    size_t size, byte_count;
} Values;

typedef struct {
    Values values;
    int mode, is_verbose, is_set, is_set_up, states;
#if FMI == 2
    const fmi2CallbackFunctions *callbacks;
#else
    fmi3LogMessageCallback log;
    void *environment;
#endif
} Lag;

static int is_corrupt;

#define REQUIRE(rule) ((rule) ? (void)0 : (fprintf(stderr, "%s breaks the rule %s\n", __func__, #rule), abort()))
#define ENTER(modes) Lag *lag = instance; REQUIRE(!is_corrupt && (lag->mode & (modes)))
#define READABLE (INITIALISING | STEPPING | ENDED | TERMINATED)
#define WRITABLE (INSTANTIATED | INITIALISING | STEPPING)

static Status say(Lag *lag, Status status, const char *text, double time) {
#if FMI == 2
    lag->callbacks->logger(lag->callbacks->componentEnvironment, "lag", status, "events", "%s at %g", text, time);
#else
    char message[100];
    snprintf(message, sizeof message, "%s at %g", text, time);
    lag->log(lag->environment, status, "events", message);
#endif
    return status;
}

static Lag *create(Lag *lag, const char *token, const char *resources, const char *file, int is_verbose) {
    char path[4096];
    snprintf(path, sizeof path, "%s%s", resources, file);
    FILE *start = fopen(path, "r");
    REQUIRE(!is_corrupt && start);
    lag->values = (Values){.reals = {0, 0, 1, 1, INFINITY, INFINITY, INFINITY, INFINITY}, .on = 1, .size = 3};
    REQUIRE(fscanf(start, "%lf", &lag->values.reals[X]) == 1);
    fclose(start);
    lag->mode = INSTANTIATED;
    lag->is_verbose = is_verbose;
    if (strcmp(token, "{lag}") == 0) return lag;
    say(lag, NAME(Error), "wrong token", 0);
    free(lag);
    return NULL;
}

static Status step(Instance instance, double from, double width) {
    ENTER(STEPPING);
    double *reals = lag->values.reals, to = from + width;
    REQUIRE(fabs(from - lag->values.time) < 1e-12 && width > 1e-12);
    lag->is_set = 0;
    if (to > reals[FATAL_AT]) return is_corrupt = 1, say(lag, NAME(Fatal), "all is lost", from);
    if (to > reals[FAIL_AT]) return lag->mode = FAILED, say(lag, NAME(Error), "the lag broke", from);
    if (to > reals[DISCARD_AT]) return lag->mode = ENDED, say(lag, NAME(Discard), "too long a step", from);
    if (to >= reals[END_AT]) lag->mode = ENDED, to = reals[END_AT];
    int was_above = reals[X] > 1;
    double goal = lag->values.on ? reals[GAIN] * reals[U] : 0;
    reals[X] = goal + (reals[X] - goal) * exp((from - to) / reals[TAU]);
    lag->values.time = to;
    lag->values.steps++;
    if (lag->is_verbose) say(lag, NAME(OK), "stepped", to);
    return reals[X] > 1 && !was_above ? say(lag, NAME(Warning), "above 1", to) : NAME(OK);
}

static Status get_reals(Instance instance, const Reference references[], size_t n, double values[]) {
    ENTER(READABLE);
    REQUIRE(!lag->is_set);
    for (size_t i = 0; i < n; i++) REQUIRE(references[i] < REALS), values[i] = lag->values.reals[references[i]];
    return NAME(OK);
}

static Status set_reals(Instance instance, const Reference references[], size_t n, const double values[]) {
    ENTER(WRITABLE);
    for (size_t i = 0; i < n; i++) {
        REQUIRE(references[i] == U || references[i] == GAIN || (references[i] < REALS && lag->mode != STEPPING));
        lag->values.reals[references[i]] = values[i];
    }
    lag->is_set = lag->mode == STEPPING;
    return NAME(OK);
}

Status NAME(ExitInitializationMode)(Instance instance) {
    ENTER(INITIALISING);
    if (lag->values.reals[TAU] <= 0) return lag->mode = FAILED, say(lag, NAME(Error), "tau is not positive", 0);
    lag->mode = STEPPING;
    return NAME(OK);
}

Status NAME(Terminate)(Instance instance) {
    ENTER(STEPPING | ENDED);
    lag->mode = TERMINATED;
    return NAME(OK);
}

void NAME(FreeInstance)(Instance instance) {
    ENTER(~STEPPING);
    REQUIRE(lag->states == 0);
    free(lag);
}

#define ACCESS(name, type, modes, reference, action) \
    Status NAME(name)(Instance instance, const Reference references[], size_t n, type values[] COUNT) { \
        ENTER(modes); \
        REQUIRE(n == 1 && references[0] == (reference)); \
        action; \
        return NAME(OK); \
    }

ACCESS(GetBoolean, NAME(Boolean), READABLE, ABOVE, values[0] = lag->values.reals[X] > 1)
ACCESS(SetBoolean, const NAME(Boolean), WRITABLE, ON, lag->values.on = values[0])
ACCESS(GetString, NAME(String), READABLE, ECHO, values[0] = lag->values.label)
ACCESS(SetString, const NAME(String), INSTANTIATED | INITIALISING, LABEL,
       snprintf(lag->values.label, 32, "%s", values[0]))

static Status keep(Instance instance, const void *values, void **state) {
    ENTER(READABLE);
    REQUIRE(*state == NULL);
    *state = memcpy(malloc(sizeof(Values)), values, sizeof(Values));
    lag->states++;
    return NAME(OK);
}

Status STATE(Get, )(Instance instance, void **state) { return keep(instance, &((Lag *)instance)->values, state); }

Status STATE(Set, )(Instance instance, void *state) {
    ENTER(READABLE);
    lag->values = *(Values *)state;
    return NAME(OK);
}

Status STATE(Free, )(Instance instance, void **state) {
    ENTER(READABLE);
    free(*state);
    *state = NULL;
    lag->states--;
    return NAME(OK);
}

Status STATE(Serialized, Size)(Instance instance, void *state, size_t *size) {
    return *size = sizeof(Values), NAME(OK);
}

Status STATE(Serialize, )(Instance instance, void *state, NAME(Byte) bytes[], size_t size) {
    REQUIRE(size == sizeof(Values));
    return memcpy(bytes, state, size), NAME(OK);
}

#if FMI == 2

Instance fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String token, fmi2String resources,
                         const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean is_verbose) {
    REQUIRE(*name && type == fmi2CoSimulation && !visible && strncmp(resources, "file:///", 8) == 0);
    callbacks->freeMemory(callbacks->allocateMemory(1, 8));
    Lag *lag = calloc(1, sizeof(Lag));
    lag->callbacks = callbacks;
    return create(lag, token, resources + 7, "/start.txt", is_verbose);
}

Status fmi2SetupExperiment(Instance instance, fmi2Boolean has_tolerance, double tolerance, double start,
                           fmi2Boolean has_stop, double stop) {
    ENTER(INSTANTIATED);
    lag->values.time = start;
    lag->is_set_up = 1;
    return fmi2OK;
}

Status fmi2EnterInitializationMode(Instance instance) {
    ENTER(INSTANTIATED);
    REQUIRE(lag->is_set_up);
    lag->mode = INITIALISING;
    return fmi2OK;
}

Status fmi2DoStep(Instance instance, double from, double width, fmi2Boolean is_final) {
    Status status = step(instance, from, width);
    return ((Lag *)instance)->mode == ENDED ? fmi2Discard : status;
}

Status fmi2GetBooleanStatus(Instance instance, const fmi2StatusKind kind, fmi2Boolean *value) {
    ENTER(ENDED);
    REQUIRE(kind == fmi2Terminated);
    return *value = lag->values.time == lag->values.reals[END_AT], fmi2OK;
}

Status fmi2GetRealStatus(Instance instance, const fmi2StatusKind kind, double *value) {
    ENTER(ENDED);
    REQUIRE(kind == fmi2LastSuccessfulTime);
    return *value = lag->values.time, fmi2OK;
}

Status fmi2GetReal(Instance instance, const Reference references[], size_t n, double values[]) {
    return get_reals(instance, references, n, values);
}

Status fmi2SetReal(Instance instance, const Reference references[], size_t n, const double values[]) {
    return set_reals(instance, references, n, values);
}

ACCESS(GetInteger, fmi2Integer, READABLE, STEPS, values[0] = lag->values.steps)

Status fmi2DeSerializeFMUstate(Instance instance, const fmi2Byte bytes[], size_t size, void **state) {
    REQUIRE(size == sizeof(Values));
    return keep(instance, bytes, state);
}

#else

enum { LIST = SIZE + 1, DOUBLED, BYTES, SAME_BYTES };

Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, bool visible,
                                     bool is_verbose, bool uses_events, bool may_return_early,
                                     const Reference intermediate[], size_t n, void *environment,
                                     fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) {
    REQUIRE(*name && !visible && !uses_events && !may_return_early && n == 0);
    Lag *lag = calloc(1, sizeof(Lag));
    lag->log = log;
    lag->environment = environment;
    return create(lag, token, resources, "start.txt", is_verbose);
}

Status fmi3EnterConfigurationMode(Instance instance) {
    ENTER(INSTANTIATED);
    return lag->mode = CONFIGURING, fmi3OK;
}

Status fmi3ExitConfigurationMode(Instance instance) {
    ENTER(CONFIGURING);
    return lag->mode = INSTANTIATED, fmi3OK;
}

Status fmi3EnterInitializationMode(Instance instance, bool has_tolerance, double tolerance, double start, bool has_stop,
                                   double stop) {
    ENTER(INSTANTIATED);
    lag->values.time = start;
    return lag->mode = INITIALISING, fmi3OK;
}

Status fmi3DoStep(Instance instance, double from, double width, bool is_final, bool *has_event, bool *has_ended,
                  bool *is_early, double *reached) {
    Status status = step(instance, from, width);
    Values *values = &((Lag *)instance)->values;
    *has_event = *is_early = false;
    *has_ended = values->time == values->reals[END_AT];
    *reached = values->time;
    return status;
}

Status fmi3GetFloat64(Instance instance, const Reference references[], size_t n, double values[], size_t count) {
    REQUIRE(n == count);
    return get_reals(instance, references, n, values);
}

Status fmi3SetFloat64(Instance instance, const Reference references[], size_t n, const double values[], size_t count) {
    REQUIRE(n == count);
    return set_reals(instance, references, n, values);
}

ACCESS(GetInt32, fmi3Int32, READABLE, STEPS, values[0] = lag->values.steps)
ACCESS(SetUInt64, const fmi3UInt64, CONFIGURING, SIZE, lag->values.size = values[0])
ACCESS(SetFloat32, const float, WRITABLE, LIST,
       REQUIRE(count == lag->values.size); memcpy(lag->values.list, values, 4 * count))
ACCESS(GetFloat32, float, READABLE, DOUBLED,
       REQUIRE(count == lag->values.size); while (count--) values[count] = 2 * lag->values.list[count])

Status fmi3SetBinary(Instance instance, const Reference references[], size_t n, const size_t sizes[],
                     const fmi3Binary values[], size_t count) {
    ENTER(WRITABLE);
    REQUIRE(n == 1 && count == 1 && references[0] == BYTES && sizes[0] <= 8);
    return memcpy(lag->values.bytes, values[0], lag->values.byte_count = sizes[0]), fmi3OK;
}

Status fmi3GetBinary(Instance instance, const Reference references[], size_t n, size_t sizes[], fmi3Binary values[],
                     size_t count) {
    ENTER(READABLE);
    REQUIRE(n == 1 && count == 1 && references[0] == SAME_BYTES);
    sizes[0] = lag->values.byte_count;
    return values[0] = lag->values.bytes, fmi3OK;
}

Status fmi3DeserializeFMUState(Instance instance, const fmi3Byte bytes[], size_t size, void **state) {
    REQUIRE(size == sizeof(Values));
    return keep(instance, bytes, state);
}

#endif
