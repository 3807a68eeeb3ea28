/*
 * Lock-step with aslmodel, from C99 or C++ on a POSIX system. This one file is the whole client: include it.
 * docs/lockstep.md is the manual.
 *
 *   const char *options[] = {"--svl", "512", NULL};
 *   aslmodel *model = aslmodel_open(options);
 *   aslmodel_set(model, "z0", z0, 64);
 *   aslmodel_wrote(model, "za[0]", row, 64);
 *   if (!aslmodel_passed(aslmodel_retire(model, 0xc1201810))) puts(aslmodel_explain(model));
 *   aslmodel_close(model);
 *
 * Values are little-endian bytes: lane 0 comes first. With a strict -std=c99 or c11, include this file first.
 */
#ifndef ASLMODEL_H
#define ASLMODEL_H

#if defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

#ifdef __cplusplus
extern "C" {
#endif
extern char **environ;
#ifdef __cplusplus
}
#endif

/* The first word of a reply. Only the first three are a pass. */
typedef enum {
  ASLMODEL_OK,
  ASLMODEL_ALLOWED,   /* The device differs from the model, in a way that the architecture allows. */
  ASLMODEL_KNOWN,     /* It differs as a file given to --known says. */
  ASLMODEL_MISMATCH,
  ASLMODEL_UNKNOWN,   /* The model does not hold the word. */
  ASLMODEL_UNDEFINED, /* This and the next three are outcomes of a step. */
  ASLMODEL_TRAP,
  ASLMODEL_FAULT,
  ASLMODEL_EXCEPTION,
  ASLMODEL_ERROR,     /* The request was bad, and the server goes on. */
  ASLMODEL_DEAD       /* The server did not start, has ended, or did not answer in time. */
} aslmodel_status;

typedef struct {
  char *text;
  size_t length, room;
} aslmodel_buffer;

/* Its members are private. */
typedef struct {
  pid_t pid;
  int requests, replies, exit_status, lag, queued, rest, next_rest;
  double timeout;
  aslmodel_status status;
  const char *message;
  aslmodel_buffer request, reply, writes, queue;
  char death[512];
} aslmodel;

/* ---- Private ---- */

static inline char *aslmodel_room_(aslmodel_buffer *buffer, size_t more) {
  if (buffer->length + more >= buffer->room) {
    buffer->room = 2 * (buffer->length + more) + 256;
    buffer->text = (char *)realloc(buffer->text, buffer->room);
    if (!buffer->text) perror("aslmodel"), abort();
  }
  return buffer->text + buffer->length;
}

static inline void aslmodel_add_(aslmodel_buffer *buffer, const char *text) {
  size_t length = strlen(text);
  memcpy(aslmodel_room_(buffer, length), text, length + 1);
  buffer->length += length;
}

/* Adds " NAME=VALUE". Memory is written in address order, and a register as one number. */
static inline void aslmodel_item_(aslmodel_buffer *buffer, const char *name, const void *value, size_t size) {
  int is_memory = strncmp(name, "mem", 3) == 0;
  char *to;
  size_t at;
  aslmodel_add_(buffer, " ");
  aslmodel_add_(buffer, name);
  aslmodel_add_(buffer, is_memory ? "=" : "=0x");
  to = aslmodel_room_(buffer, 2 * size);
  for (at = 0; at < size; at++) {
    unsigned byte = ((const unsigned char *)value)[is_memory ? at : size - 1 - at];
    *to++ = "0123456789abcdef"[byte >> 4];
    *to++ = "0123456789abcdef"[byte & 15];
  }
  *to = 0;
  buffer->length += 2 * size;
}

static inline aslmodel_status aslmodel_fail_(aslmodel *model, const char *message) {
  if (model->status == ASLMODEL_DEAD) return ASLMODEL_DEAD;
  model->message = message;
  return model->status = ASLMODEL_ERROR;
}

/* Gives the server `grace` milliseconds to exit by itself, then ends it. */
static inline aslmodel_status aslmodel_end_(aslmodel *model, int grace) {
  int status = 0;
  pid_t ended;
  close(model->requests);
  close(model->replies);
  for (; (ended = waitpid(model->pid, &status, WNOHANG)) == 0 && grace > 0; grace -= 2) poll(NULL, 0, 2);
  if (ended == 0) {
    kill(model->pid, SIGKILL);
    while (waitpid(model->pid, &status, 0) < 0 && errno == EINTR) continue;
    snprintf(model->death, sizeof model->death, "the aslmodel server stopped answering");
  } else if (ended < 0) {
    snprintf(model->death, sizeof model->death, "the aslmodel server ended");
  } else if (WIFSIGNALED(status)) {
    snprintf(model->death, sizeof model->death, "the aslmodel server was ended by signal %d", WTERMSIG(status));
  } else {
    model->exit_status = WEXITSTATUS(status);
    snprintf(model->death, sizeof model->death, "the aslmodel server exited with status %d", model->exit_status);
  }
  model->message = model->death;
  return model->status = ASLMODEL_DEAD;
}

static inline aslmodel_status aslmodel_lost_(aslmodel *model, ssize_t transferred) {
  return aslmodel_end_(model, transferred < 0 && errno == EAGAIN ? 0 : 5000);
}

static inline double aslmodel_now_(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Being woken takes longer than a step, so it polls for a moment first: less and less often, if that finds nothing. */
static inline ssize_t aslmodel_read_(aslmodel *model, char *to, size_t size) {
#ifdef MSG_DONTWAIT
  if (--model->rest < 0) {
    double end = aslmodel_now_() + 0.0002;
    ssize_t got;
    while ((got = recv(model->replies, to, size, MSG_DONTWAIT)) < 0 && aslmodel_now_() < end) continue;
    model->rest = model->next_rest = got >= 0 ? 0 : model->next_rest < 500 ? 2 * model->next_rest + 1 : 1000;
    if (got >= 0) return got;
  }
#endif
  return read(model->replies, to, size);
}

/* Sends the text, and reads one reply. */
static inline aslmodel_status aslmodel_exchange_(aslmodel *model, aslmodel_buffer *request) {
  static const char *const words[] = {"ok",        "allowed", "known", "mismatch",  "unknown",
                                      "undefined", "trap",    "fault", "exception", "error"};
  aslmodel_buffer *reply = &model->reply;
  size_t done = 0, length;
  int index;
  if (model->status == ASLMODEL_DEAD) return ASLMODEL_DEAD;
  aslmodel_add_(request, "\n");
  while (done < request->length) {
    ssize_t sent = send(model->requests, request->text + done, request->length - done, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return aslmodel_lost_(model, sent);
    if (sent > 0) done += (size_t)sent;
  }
  for (reply->length = 0; reply->length == 0 || reply->text[reply->length - 1] != '\n';) {
    ssize_t got = aslmodel_read_(model, aslmodel_room_(reply, 4096), 4096);
    if (got == 0 || (got < 0 && errno != EINTR)) return aslmodel_lost_(model, got);
    if (got > 0) reply->length += (size_t)got;
  }
  reply->text[reply->length - 1] = 0;
  length = strcspn(reply->text, " ");
  model->message = reply->text + length + (reply->text[length] == ' ');
  for (index = 0; index <= ASLMODEL_ERROR; index++) {
    if (strlen(words[index]) != length || memcmp(words[index], reply->text, length) != 0) continue;
    return model->status = (aslmodel_status)index;
  }
  aslmodel_end_(model, 0);
  snprintf(model->death, sizeof model->death, "this is no reply of an aslmodel server: %.200s", reply->text);
  return ASLMODEL_DEAD;
}

static inline int aslmodel_passed(aslmodel_status status);
static inline aslmodel_status aslmodel_sync(aslmodel *model);

/* Sends the request that has been built, or queues it if the model may lag. */
static inline aslmodel_status aslmodel_send_(aslmodel *model) {
  const char *text = model->request.text;
  int retires = strncmp(text, "retire ", 7) == 0;
  if (strchr(text, '\n') || *text == '&') return aslmodel_fail_(model, "a request is one line, with no & before it");
  if (model->lag > 0 && model->status != ASLMODEL_DEAD && (retires || strncmp(text, "set ", 4) == 0)) {
    aslmodel_add_(&model->queue, "&");
    aslmodel_add_(&model->queue, text);
    aslmodel_add_(&model->queue, "\n");
    if (retires && ++model->queued > model->lag) return aslmodel_sync(model);
    model->message = "";
    return model->status = ASLMODEL_OK;
  }
  if (model->queue.length > 0 && !aslmodel_passed(aslmodel_sync(model))) return model->status;
  return aslmodel_exchange_(model, &model->request);
}

static inline aslmodel_buffer *aslmodel_begin_(aslmodel *model, const char *text) {
  model->request.length = 0;
  aslmodel_add_(&model->request, text);
  return &model->request;
}

/* $ASLMODEL; or else the package that holds this file, or that is installed in this folder; or else that on PATH. */
static inline void aslmodel_find_(aslmodel_buffer *program) {
  const char *given = getenv("ASLMODEL"), *const clients[] = {__FILE__, "node_modules/aslmodel/clients/"};
  int index;
  for (index = 0; index < 2 && !(given && *given); index++, program->length = 0) {
    aslmodel_add_(program, clients[index]);
    while (program->length > 0 && program->text[program->length - 1] != '/') program->length--;
    aslmodel_add_(program, "../dist/src/serve/server.js");
    if (access(program->text, R_OK) != 0) continue;
    program->length -= strlen("serve/server.js");
    aslmodel_add_(program, "cli/main.js");
    return;
  }
  aslmodel_add_(program, given && *given ? given : "aslmodel");
}

/* Starts `PROGRAM serve OPTION...` on two sockets, which unlike pipes have timeouts and can be kept from SIGPIPE. */
static inline int aslmodel_spawn_(aslmodel *model, const char *program, const char *const *options) {
  size_t count = 0, at = 0, length = strlen(program);
  int ends[4] = {-1, -1, -1, -1}, index, failure = 0;
  posix_spawn_file_actions_t actions;
  const char **argv;
  while (options && options[count]) count++;
  argv = (const char **)calloc(count + 4, sizeof *argv);
  if (!argv || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) || socketpair(AF_UNIX, SOCK_STREAM, 0, ends + 2)) failure = errno;
  if (!failure) {
    if (length > 3 && strcmp(program + length - 3, ".js") == 0) argv[at++] = "node";
    argv[at++] = program;
    argv[at++] = "serve";
    if (count > 0) memcpy(argv + at, options, count * sizeof *argv);
    for (index = 0; index < 4; index++) fcntl(ends[index], F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
    setsockopt(ends[0], SOL_SOCKET, SO_NOSIGPIPE, &index, sizeof index);
#endif
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], 0);
    posix_spawn_file_actions_adddup2(&actions, ends[3], 1);
    failure = posix_spawnp(&model->pid, argv[0], &actions, NULL, (char *const *)(void *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
  }
  for (index = 0; index < 4; index++) {
    if (ends[index] >= 0 && (failure || index % 2 == 1)) close(ends[index]);
  }
  model->requests = ends[0];
  model->replies = ends[2];
  free(argv);
  return failure;
}

/* ---- The server ---- */

/* The status of the last call. Once it is ASLMODEL_DEAD, it stays so. */
static inline aslmodel_status aslmodel_last(const aslmodel *model) { return model->status; }

/* The rest of the last reply, or why the server is dead. It is valid until the next call. */
static inline const char *aslmodel_message(const aslmodel *model) { return model->message; }

/* How long the server may take over one reply: by default $ASLMODEL_TIMEOUT, or 60 seconds. Zero is for ever. */
static inline void aslmodel_set_timeout(aslmodel *model, double seconds) {
  struct timeval limit;
  if (model->status == ASLMODEL_DEAD) return;
  model->timeout = seconds;
  limit.tv_sec = (time_t)seconds;
  limit.tv_usec = (suseconds_t)((seconds - (double)limit.tv_sec) * 1e6);
  setsockopt(model->requests, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
  setsockopt(model->replies, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
}

/* Any request of the protocol, formatted as by printf. */
#ifdef __GNUC__
__attribute__((format(printf, 2, 3)))
#endif
static inline aslmodel_status aslmodel_request(aslmodel *model, const char *format, ...) {
  va_list values;
  int length;
  va_start(values, format);
  length = vsnprintf(NULL, 0, format, values);
  va_end(values);
  if (length < 0) return aslmodel_fail_(model, "the request can't be formatted");
  model->request.length = 0;
  va_start(values, format);
  vsnprintf(aslmodel_room_(&model->request, (size_t)length), (size_t)length + 1, format, values);
  va_end(values);
  model->request.length = (size_t)length;
  return aslmodel_send_(model);
}

/*
 * Starts a server, with the options of `aslmodel serve`: a list that ends in NULL, or NULL for none. It never gives
 * NULL. If the server did not start, aslmodel_last is ASLMODEL_DEAD, and aslmodel_message says why.
 */
static inline aslmodel *aslmodel_open(const char *const *options) {
  aslmodel *model = (aslmodel *)calloc(1, sizeof *model);
  const char *timeout = getenv("ASLMODEL_TIMEOUT");
  int failure;
  if (!model) perror("aslmodel"), abort();
  model->exit_status = -1;
  aslmodel_add_(&model->writes, "");
  aslmodel_find_(&model->request);
  failure = aslmodel_spawn_(model, model->request.text, options);
  if (failure) {
    snprintf(model->death, sizeof model->death, "can't start %.300s: %s. Put aslmodel on PATH, or name it in $ASLMODEL",
             model->request.text, strerror(failure));
    model->message = model->death;
    model->status = ASLMODEL_DEAD;
    return model;
  }
  aslmodel_set_timeout(model, timeout && *timeout ? atof(timeout) : 60);
  if (aslmodel_request(model, "hello") != ASLMODEL_DEAD && strncmp(model->message, "aslmodel protocol=1 ", 20) != 0) {
    aslmodel_end_(model, 0);
    snprintf(model->death, sizeof model->death, "the server does not speak protocol 1: %.200s", model->reply.text);
  }
  return model;
}

/* Ends the server and frees `model`. Gives the server's exit status, which is 0 if no comparison failed, or -1. */
static inline int aslmodel_close(aslmodel *model) {
  int exit_status = -1;
  if (model->queue.length > 0) aslmodel_sync(model);
  if (model->status != ASLMODEL_DEAD) {
    aslmodel_end_(model, model->timeout > 0 && model->timeout < 1e6 ? (int)(model->timeout * 1000) : 1000000000);
    exit_status = model->exit_status;
  }
  free(model->request.text);
  free(model->reply.text);
  free(model->writes.text);
  free(model->queue.text);
  free(model);
  return exit_status;
}

/* ---- State. A name is a register, a view such as "w8" or "za1h.s[2]", or "mem[0x1000]". ---- */

/* Maps an ELF program, and sets pc to its entry. */
static inline aslmodel_status aslmodel_load(aslmodel *model, const char *file) {
  return aslmodel_request(model, "load %s", file);
}

static inline aslmodel_status aslmodel_set(aslmodel *model, const char *name, const void *value, size_t size) {
  aslmodel_item_(aslmodel_begin_(model, "set"), name, value, size);
  return aslmodel_send_(model);
}

static inline aslmodel_status aslmodel_set_u64(aslmodel *model, const char *name, uint64_t value) {
  return aslmodel_request(model, "set %s=0x%llx", name, (unsigned long long)value);
}

/* Fills `size` bytes, with zeros after the value. Memory is named with its size, as in "mem[0x1000,64]". */
static inline aslmodel_status aslmodel_get(aslmodel *model, const char *name, void *value, size_t size) {
  size_t at, digits;
  int is_number;
  if (aslmodel_request(model, "get %s", name) != ASLMODEL_OK) return model->status;
  is_number = strncmp(model->message, "0x", 2) == 0;
  digits = strlen(model->message) - (is_number ? 2 : 0);
  if (digits > 2 * size) return aslmodel_fail_(model, "the value is larger than the room for it");
  memset(value, 0, size);
  for (at = 0; at < digits; at++) {
    int digit = model->message[is_number ? digits + 1 - at : at ^ 1];
    ((unsigned char *)value)[at / 2] |= (unsigned char)(((digit & 15) + (digit >> 6) * 9) << (at % 2 * 4));
  }
  return ASLMODEL_OK;
}

/* ---- Stepping and comparing ---- */

static inline int aslmodel_passed(aslmodel_status status) { return status <= ASLMODEL_KNOWN; }

/* Runs a word on the model, and gives its outcome. */
static inline aslmodel_status aslmodel_step(aslmodel *model, uint32_t word) {
  return aslmodel_request(model, "step 0x%08lx", (unsigned long)word);
}

/* What the last step changed, as NAME=VALUE items, or NULL. */
static inline const char *aslmodel_changed(aslmodel *model) {
  return aslmodel_request(model, "changed") == ASLMODEL_OK ? model->message : NULL;
}

/* Between a step and its comparison: the model takes this value, and it is not compared. */
static inline aslmodel_status aslmodel_override(aslmodel *model, const char *name, const void *value, size_t size) {
  aslmodel_item_(aslmodel_begin_(model, "override"), name, value, size);
  return aslmodel_send_(model);
}

/* Notes something that the device wrote, for the next comparison. Nothing is sent yet. */
static inline void aslmodel_wrote(aslmodel *model, const char *name, const void *value, size_t size) {
  aslmodel_item_(&model->writes, name, value, size);
}

/* Notes an item as text, such as "outcome=trap" or "x0=0x1". */
static inline void aslmodel_note(aslmodel *model, const char *item) {
  aslmodel_add_(&model->writes, " ");
  aslmodel_add_(&model->writes, item);
}

static inline aslmodel_status aslmodel_judge_(aslmodel *model, const char *request) {
  aslmodel_add_(aslmodel_begin_(model, request), model->writes.text);
  model->writes.text[model->writes.length = 0] = 0;
  return aslmodel_send_(model);
}

/* Judges what has been noted against the last step. Whatever was not noted, the device left as it was. */
static inline aslmodel_status aslmodel_compare(aslmodel *model) { return aslmodel_judge_(model, "compare"); }

/* Steps and compares, in one exchange. */
static inline aslmodel_status aslmodel_retire(aslmodel *model, uint32_t word) {
  char request[32];
  snprintf(request, sizeof request, "retire 0x%08lx", (unsigned long)word);
  return aslmodel_judge_(model, request);
}

/*
 * Lets the model lag so many instructions behind the device, which is several times as fast. Setting and retiring then
 * give ASLMODEL_OK unchecked, and a later call gives the first failure, with the model stopped at its instruction.
 */
static inline void aslmodel_set_lag(aslmodel *model, int instructions) { model->lag = instructions; }

/* Waits for a model that lags to catch up. Call it after the last instruction. */
static inline aslmodel_status aslmodel_sync(aslmodel *model) {
  aslmodel_add_(&model->queue, "sync");
  aslmodel_exchange_(model, &model->queue);
  model->queue.length = 0;
  model->queued = 0;
  return model->status;
}

/* The last step in words, on several lines. After ASLMODEL_ERROR or ASLMODEL_DEAD, it is what went wrong. */
static inline const char *aslmodel_explain(aslmodel *model) {
  char *tab;
  if (model->status >= ASLMODEL_ERROR || aslmodel_request(model, "explain") != ASLMODEL_OK) return model->message;
  for (tab = model->reply.text; (tab = strchr(tab, '\t')) != NULL;) *tab = '\n';
  return model->message;
}

/* The last step as a line of JSON, for `aslmodel check` and `aslmodel run`, or NULL. */
static inline const char *aslmodel_case(aslmodel *model) {
  return aslmodel_request(model, "case") == ASLMODEL_OK ? model->message : NULL;
}

#endif
