/* Seeded mutations of a deck and a table. Each must be read or refused with a message, and a deck
 * that is read must resolve to one that reads back the same. */
#include "tests/check.h"

#include <plunge/run.h>
#include <plunge/text.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 4096, TRIALS = 600 };

static const char DECK[] = "# a comment\n[run]\nmodules = auto\n[solver]\nlinear = klu ; why\n"
                           "[scalar]\nl_max = 12\ntail_fit = on\nmodes = \"1,1 4\"\n"
                           "[waveform]\nmass_ratio = 1/5\ncharge = 1d-1\nstart = auto\n";
static const char ROWS[] = "A title\n\nr_p, accel_t, accel_r\n6, -5.4e-4, 1.1e-4\n"
                           "5, -1.4d-3, 2.5e-4 # why\n4,-1/225,7.1e-4\n\n2,,0.03\n";

static size_t below(size_t limit, uint64_t *seed) {
    return (size_t)(random_share(seed) * (double)limit);
}

static void write_file(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    fclose(file);
}

static void write_mutant(const char *path, const char *original, uint64_t *seed) {
    static const char *const PIECES[] = {"\n",
                                         "\r",
                                         "\t",
                                         " ",
                                         "\"",
                                         "'",
                                         "[",
                                         "]",
                                         "=",
                                         ":",
                                         ",",
                                         ";",
                                         "#",
                                         ".",
                                         "-",
                                         "/",
                                         "(",
                                         "%s%n",
                                         "1e999",
                                         "0",
                                         "nan",
                                         "\xff\xfe",
                                         "\xef\xbb\xbf",
                                         "\xe9",
                                         "CDF\1",
                                         "\n[force_table]\nname=",
                                         "\nrun.plugins=,\n"};
    char text[ROOM];
    size_t size = strlen(original);
    memcpy(text, original, size + 1);
    for (size_t edits = 1 + below(3, seed); edits > 0; edits--) {
        const size_t at = below(size, seed), cut = below(2, seed) * below(size - at, seed) % 12;
        char piece[600] = {(char)below(256, seed)};
        size_t length = below(8, seed) ? 1 : sizeof piece;
        memset(piece, piece[0], length);
        if (below(4, seed))
            length = snprintf(piece, sizeof piece, "%s",
                              PIECES[below(sizeof PIECES / sizeof *PIECES, seed)]);
        memmove(text + at + length, text + at + cut, size - at - cut);
        memcpy(text + at, piece, length);
        size += length - cut;
    }
    write_file(path, text, size);
}

TEST(decks) {
    const plunge_job job = {.size = sizeof job, .deck = "fuzz.ini"};
    uint64_t seed = 4;
    int accepted = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        write_mutant(job.deck, DECK, &seed);
        char *resolved = NULL, *again = NULL;
        plunge_error refusal = {""};
        const plunge_status status = plunge_check(&job, &resolved, &refusal);
        if (status != PLUNGE_OK) {
            assert_int_equal(status, PLUNGE_BAD_INPUT);
            assert_non_null(strstr(refusal.message, job.deck));
            continue;
        }
        accepted++;
        write_file(job.deck, resolved, strlen(resolved));
        assert_ok(plunge_check(&job, &again, &error));
        assert_string_equal(again, resolved);
        free(resolved);
        free(again);
    }
    assert_in_range(accepted, TRIALS / 50, TRIALS / 2);
}

TEST(tables) {
    uint64_t seed = 5;
    int accepted = 0;
    for (int trial = 0; trial < 4 * TRIALS; trial++) {
        write_mutant("fuzz.csv", ROWS, &seed);
        plunge_column columns[] = {{"r_p"}, {"accel_t"}, {"accel_r"}, {"field", true}};
        size_t rows = 0;
        plunge_error error = {""};
        const plunge_status status = plunge_read_table("fuzz.csv", columns, 4, &rows, &error);
        if (status != PLUNGE_OK) {
            assert_int_equal(status, PLUNGE_BAD_INPUT);
            assert_non_null(strstr(error.message, "fuzz.csv"));
            continue;
        }
        accepted++;
        for (int k = 0; k < 4; k++) {
            assert_true(k == 3 ? !columns[k].values : !isinf(columns[k].values[rows - 1]));
            free(columns[k].values);
        }
    }
    assert_in_range(accepted, TRIALS / 5, 3 * TRIALS);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(decks), cmocka_unit_test(tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
