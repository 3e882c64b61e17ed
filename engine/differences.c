#include "engine/differences.h"

#include "engine/algebra/sparse.h"

void differences_add(const GArray *differences, const Matrix *estimate, MatrixBuilder *matrix,
                     int first_column)
{
    g_autoptr(Matrix) rows = matrix_as(STORAGE_SPARSE, estimate);
    RowWriter writer = row_writer((int)differences->len, rows->columns);
    for (guint i = 0; i < differences->len; i++) {
        const Difference *term = &g_array_index(differences, Difference, i);
        row_writer_add_row(&writer, 1, rows, term->plus);
        if (term->minus >= 0)
            row_writer_add_row(&writer, -1, rows, term->minus);
        row_writer_end_row(&writer, KEEP_ALL);
        const Matrix *values = writer.matrix;
        for (int k = values->starts[i]; k < values->starts[i + 1]; k++)
            matrix_add(matrix, term->row, first_column + values->indices[k],
                       term->weight * values->values[k]);
    }
    matrix_free(row_writer_finish(&writer));
}
