/* Any bytes give either a mesh that can be searched, or a refusal that names the file. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/gmsh.h"
#include "mesh/locate.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    alf_context *context = alf_context_new();
    const alf_mesh *mesh = alf_mesh_read_bytes(context, "fuzz.msh", data, size);
    if (mesh) {
        const alf_location found = alf_locate(alf_locator_new(mesh, mesh), mesh->vertices[0]);
        if (alf_failed(context) || !isfinite(found.distance))
            abort();
        alf_select_facets(mesh, mesh, "wall, 1");
    } else if (alf_status_of(context) != ALF_ERROR_INPUT ||
               strncmp(alf_message(context), "fuzz.msh:", 9) != 0) {
        abort();
    }
    alf_free(context);
    return 0;
}
