#include "estimate/method.h"

const char *const METHOD_NAMES[] = {"fagms-median", "fagms-max", "bound-sketch", NULL};
const char *const SKETCH_METHOD_NAMES[] = {"fagms-median", "fagms-max", "bound-sketch", NULL};
