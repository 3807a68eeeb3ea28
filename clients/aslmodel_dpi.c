/* The C side of aslmodel_pkg.sv. It builds as C or as C++, and needs no header of the simulator's. */
#include "aslmodel.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `arguments` are those of `aslmodel serve`, each followed by a newline. */
void *aslmodel_dpi_open(const char *arguments) {
  char *copy = strdup(arguments), *line = copy, *end;
  const char **options = (const char **)calloc(strlen(arguments) + 1, sizeof *options);
  size_t count = 0;
  aslmodel *model;
  if (!copy || !options) perror("aslmodel"), abort();
  for (; (end = strchr(line, '\n')) != NULL; line = end + 1) {
    *end = 0;
    if (end > line) options[count++] = line;
  }
  model = aslmodel_open(options);
  free(options);
  free(copy);
  return model;
}

int aslmodel_dpi_close(void *model) { return aslmodel_close((aslmodel *)model); }

void aslmodel_dpi_set_lag(void *model, int instructions) { aslmodel_set_lag((aslmodel *)model, instructions); }

int aslmodel_dpi_last(void *model) { return aslmodel_last((aslmodel *)model); }

int aslmodel_dpi_request(void *model, const char *line) { return aslmodel_request((aslmodel *)model, "%s", line); }

const char *aslmodel_dpi_message(void *model) { return aslmodel_message((aslmodel *)model); }

const char *aslmodel_dpi_explain(void *model) { return aslmodel_explain((aslmodel *)model); }

#ifdef __cplusplus
}
#endif
