/* The bytes of a Gmsh file as numbers and lines. After a failure every number reads as zero. */
#ifndef ALF_MESH_GMSH_INPUT_H
#define ALF_MESH_GMSH_INPUT_H

#include <stdint.h>

#include <alfeld/context.h>

typedef struct alf_gmsh_input {
    const char *name;
    const char *start, *next, *end; /* `end` points at a null byte */
    const char *last;               /* where the latest item began */
    bool is_binary, is_swapped;
    int size_width; /* the bytes of a binary count or tag: 4 or 8 */
} alf_gmsh_input;

/* Reads `size` bytes that are followed by a null byte and outlive the input. Decodes UTF-16 and UTF-32. */
alf_gmsh_input *alf_gmsh_input_new(const void *owner, const char *name, const char *bytes, size_t size);

/* Puts the file's name and the line of `place`, or its byte offset in a binary file, before the message of a
 * failure. `place` may be NULL. */
void alf_gmsh_blame(const alf_gmsh_input *in, const char *place);

/* Items that are text or binary as the file is. `what` is for messages: "a node tag". */
int alf_gmsh_int(alf_gmsh_input *in, const char *what);
int64_t alf_gmsh_size(alf_gmsh_input *in, const char *what);
double alf_gmsh_double(alf_gmsh_input *in, const char *what);

/* Items that are always text. */
int64_t alf_gmsh_text_integer(alf_gmsh_input *in, const char *what, int64_t low, int64_t high);
double alf_gmsh_text_double(alf_gmsh_input *in, const char *what);

/* The rest of the line without its quotes, in UTF-8; Windows-1252 is assumed where it is not valid as
 * that. */
char *alf_gmsh_name(const void *owner, alf_gmsh_input *in);

/* Requires the end of a line, and passes it. A record ends a line only in a text file. */
void alf_gmsh_end_line(alf_gmsh_input *in);
void alf_gmsh_end_record(alf_gmsh_input *in);

enum { ALF_GMSH_SECTION_SIZE = 64 };

/* Passes the next line that starts with `$` and writes the word after that; false at the end of the file. */
bool alf_gmsh_next_section(alf_gmsh_input *in, char section[ALF_GMSH_SECTION_SIZE]);

/* Requires the line that ends a section, or passes everything up to and including it. */
void alf_gmsh_end_section(alf_gmsh_input *in, const char *section);
void alf_gmsh_skip_section(alf_gmsh_input *in, const char *section);

#endif
