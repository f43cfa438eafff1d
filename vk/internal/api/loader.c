// Opens the Vulkan loader at run time, so that its absence is an ordinary error.
#include "calls.h"

#ifdef _WIN32
#include <windows.h>

static HMODULE loader;

int openLoader(const char *name) { return (loader = LoadLibraryA(name)) != NULL; }
void *loaderSymbol(const char *name) { return (void *)GetProcAddress(loader, name); }
#else
#include <dlfcn.h>

static void *loader;

int openLoader(const char *name) { return (loader = dlopen(name, RTLD_NOW | RTLD_LOCAL)) != NULL; }
void *loaderSymbol(const char *name) { return dlsym(loader, name); }
#endif
