#include "report/report.h"

const Format *format_at(int index)
{
    static const Format *const formats[] = {&TABLE_FORMAT,   &CSV_FORMAT,  &JSON_FORMAT,
                                            &LISTING_FORMAT, &DECK_FORMAT, &RAW_FORMAT,
                                            &HTML_FORMAT,    &SVG_FORMAT};
    return index < (int)G_N_ELEMENTS(formats) ? formats[index] : NULL;
}
