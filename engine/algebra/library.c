#include "engine/algebra/library.h"

#include <glib.h>

#ifdef LOAD_ON_DEMAND
#include <dlfcn.h>

/* The loader remembers what it has loaded, and nothing is unloaded. */
LibraryFunction library_function(const char *file, const char *name)
{
    void *library = dlopen(file, RTLD_LAZY);
    const union {
        void *address;
        LibraryFunction function;
    } symbol = {library ? dlsym(library, name) : NULL};
    if (!symbol.address)
        g_error("the installation is incomplete: %s", dlerror());
    return symbol.function;
}
#endif
