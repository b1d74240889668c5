#include "fe/xdmf.h"

#include <string.h>

#include "core/memory.h"
#include "core/text.h"

/* The bytes of the UTF-8 character at `text`, or 0 unless it is printable and allowed in XML. */
static int character_length(const char *text)
{
    static const unsigned least[] = {0, 0x20, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const int length = bytes[0] < 0x80   ? 1
                       : bytes[0] < 0xc0 ? 0
                       : bytes[0] < 0xe0 ? 2
                       : bytes[0] < 0xf0 ? 3
                                         : 4;
    unsigned code = length == 1 ? bytes[0] : bytes[0] & (0xffU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    const bool forbidden =
        (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return code < least[length] || forbidden ? 0 : length;
}

char *alf_xdmf_safe_name(const void *owner, const char *name)
{
    char *safe = alf_failed(owner) ? NULL : ALF_NEW(owner, char, 3 * strlen(name) + 1);
    if (!safe)
        return NULL;
    char *end = safe;
    for (const char *at = name; *at;) {
        const int length = character_length(at);
        const bool trimmed = (*at == ' ' && at == name) || ((*at == ' ' || length > 1) && !at[length]);
        if (length == 0 || trimmed || strchr(":|/\\", *at) || strcmp(name, ".") == 0) {
            end += alf_format_into(owner, end, 4, "%%%02X", (unsigned char)*at++);
        } else {
            end = mempcpy(end, at, (size_t)length);
            at += length;
        }
    }
    return safe;
}

static void print_escaped(FILE *stream, const char *text)
{
    while (*text) {
        const int length = character_length(text);
        if (length == 0)
            fputs("&#xFFFD;", stream);
        else if (strchr("&<>\"", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fwrite(text, 1, (size_t)length, stream);
        text += length ? length : 1;
    }
}

static void print_item(FILE *stream, const char *data_name, const char *path, alf_array_type type, int n_rows,
                       int width)
{
    fprintf(stream, "        <DataItem Format=\"HDF\" %s Dimensions=\"%d",
            type == ALF_REALS ? "NumberType=\"Float\" Precision=\"8\"" : "NumberType=\"Int\" Precision=\"4\"",
            n_rows);
    if (width > 1)
        fprintf(stream, " %d", width);
    fputs("\">", stream);
    if ((unsigned char)*data_name >= 0x80) /* the older reader takes such bytes for space */
        fputs("./", stream);
    print_escaped(stream, data_name);
    fputc(':', stream);
    print_escaped(stream, path);
    fputs("</DataItem>\n", stream);
}

void alf_xdmf_head(alf_file *file, bool is_series)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">\n  <Domain>\n", file->stream);
    if (is_series)
        fputs("   <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
              file->stream);
}

void alf_xdmf_foot(alf_file *file, bool is_series)
{
    fputs(is_series ? "   </Grid>\n  </Domain>\n</Xdmf>\n" : "  </Domain>\n</Xdmf>\n", file->stream);
}

void alf_xdmf_grid(alf_file *file, const alf_view *view, const char *data_name, const double *time)
{
    FILE *stream = file->stream;
    fputs("    <Grid Name=\"result\" GridType=\"Uniform\">\n", stream);
    if (time)
        alf_print(file, stream, "      <Time Value=\"%.15g\"/>\n", *time);
    fprintf(stream, "      <Topology TopologyType=\"%s\" NumberOfElements=\"%d\">\n", view->topology,
            view->n_cells);
    print_item(stream, data_name, ALF_VIEW_CELLS, ALF_INTEGERS, view->n_cells, view->n_cell_points);
    fputs("      </Topology>\n      <Geometry GeometryType=\"XYZ\">\n", stream);
    print_item(stream, data_name, ALF_VIEW_POINTS, ALF_REALS, view->n_points, 3);
    fputs("      </Geometry>\n", stream);
    for (const alf_view_array *array = view->arrays; array < view->arrays + view->n_arrays; array++) {
        fputs("      <Attribute Name=\"", stream);
        print_escaped(stream, array->name);
        fprintf(stream, "\" AttributeType=\"%s\" Center=\"%s\">\n", array->width > 1 ? "Vector" : "Scalar",
                array->on_cells ? "Cell" : "Node");
        print_item(stream, data_name, array->path, ALF_REALS,
                   array->on_cells ? view->n_cells : view->n_points, array->width);
        fputs("      </Attribute>\n", stream);
    }
    fputs("    </Grid>\n", stream);
}
