/* The rows of the tables in a part's source file, which includes this. A slot is the index of one
 * address; those that the chip stores come first. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

/* An AVR would copy constants to its RAM. Only GNU C can tell it not to. */
#if defined(__FLASH) && !defined(__STRICT_ANSI__) && !defined(__cplusplus)
#define AFE_ROM const __flash
#else
#define AFE_ROM const
#endif

#if defined(__SDCC)
#define AFE_LOCAL static
#define AFE_TINY static
#define AFE_TABLE static AFE_ROM
#elif defined(__GNUC__)
#define AFE_LOCAL static __attribute__((unused))
#define AFE_TINY static inline __attribute__((always_inline))
#define AFE_TABLE static AFE_ROM __attribute__((unused))
#else
#define AFE_LOCAL static inline
#define AFE_TINY static inline
#define AFE_TABLE static AFE_ROM
#endif

/* The search for an amount needs more stack than an 8051 has inside it. */
#if defined(__SDCC_mcs51) && !defined(__SDCC_USE_XSTACK) && !defined(AFE_NO_AMOUNTS)
#define AFE_NO_AMOUNTS
#endif

/* An array cannot be empty, so a table with no rows has one that is never read. */
#if defined(__cplusplus)
#define AFE_NO_ROWS(type, name) AFE_TABLE type name[1] = {}
#elif defined(__SDCC)
#define AFE_NO_ROWS(type, name) AFE_TABLE type name[1]
#else
#define AFE_NO_ROWS(type, name) AFE_TABLE type name[1] = {0}
#endif

/* Some rows of another table. */
typedef struct {
    afe_index first;
    afe_index end;
} afe_rows;

/* Codes of a field, as they lie in its register. */
typedef struct {
    afe_cell lowest;
    afe_cell highest;
} afe_span;

/* Holds if a field is in one of some spans. */
typedef struct {
    afe_index slot;
    afe_cell mask;
    afe_rows spans;
    /* Whether some code that is not reserved fails it, and the lowest that does. */
    bool can_fail;
    afe_cell failing;
} afe_test;

/* Where the tests of `when` hold, those of `require` must. With none of those, it is broken. */
typedef struct {
    /* A bit for each output mode in which it counts; 0 if it always does. */
    afe_modes modes;
    /* Those whose choice may change fields for its sake. */
    afe_modes mended;
    afe_rows when;
    afe_rows require;
} afe_rule;

/* While the tests hold, the chip owns the slots. */
typedef struct {
    afe_rows slots;
    afe_rows when;
} afe_lock;

/* A fixed time, or one of the driver's `times`. */
typedef struct {
    bool is_of_clock;
    uint32_t ns_or_index;
} afe_time;

/* While the tests hold, the chip is powered down. */
typedef struct {
    afe_rows when;
    afe_time wake;
} afe_power_down;

enum { AFE_WAITS, AFE_SENDS, AFE_WRITES, AFE_STORES, AFE_TRIGGERS };

/* A step of the start-up. It waits a time; sends `bits` as a frame; with pages, writes them to the
 * slot `index`; stores registers up to the place `index` in the order of writing; or sets
 * self-clearing `bits` in the slot `index`. */
typedef struct {
    uint8_t kind;
    afe_time time;
    afe_index index;
    afe_frame bits;
} afe_step;

enum {
    AFE_IS_READABLE = 1,
    /* No rule, lock or read-back mode has a say in a write. */
    AFE_IS_PLAIN = 2,
    /* A write with all the bits of `resets_on` resets the chip. */
    AFE_CAN_RESET = 4,
    /* Its value after a reset is known. */
    AFE_HAS_DEFAULT = 8
};

/* What lies at one address. */
typedef struct {
    /* The bits that the user or the chip chooses, and those that must be as init writes them. */
    afe_cell settable;
    afe_cell fixed;
    /* Those that read back as they were written, and those of them that are in fields. */
    afe_cell stable;
    afe_cell stable_fields;
    afe_cell self_clearing;
    afe_cell resets_on;
    afe_cell after_reset;
    /* The slots whose value a write replaces. */
    afe_rows targets;
    /* A test for each field that has reserved codes. */
    afe_rows allowed;
    uint8_t traits;
} afe_register;

/* How a slot is reached, in a part with pages or bursts. */
typedef struct {
    /* Its page plus one; 0 if it is on every page. */
    uint8_t page;
    uint8_t burst_width;
    /* Whether a burst may go on from it to the next address. */
    bool runs_on;
} afe_route;

/* Neighbouring bits of a number, in one register. */
typedef struct {
    afe_index slot;
    afe_cell mask;
    uint8_t shift;
    uint8_t width;
} afe_piece;

/* A number. Its highest piece comes first. */
typedef struct {
    afe_rows pieces;
    uint8_t width;
    uint8_t coding;
} afe_field;

/* Neighbouring bits of a register, on neighbouring pins of the pixel bus. */
typedef struct {
    uint8_t word_index;
    uint8_t pin;
    uint16_t ones;
    uint8_t shift;
} afe_bus_piece;

/* An output mode. */
typedef struct {
    /* If it limits a clock: which of the driver's `times` is its period, and the least that may
     * be. That is else 0. */
    uint16_t period;
    uint32_t shortest_period;
    /* The words and the pieces of a register that is read on the bus. */
    uint8_t read_words;
    afe_rows read_pieces;
} afe_mode;

/* A number that a field may hold, and its amount in millionths. */
typedef struct {
    int32_t number;
    int32_t amount;
} afe_entry;

/* One field's share of a quantity: from its entries, or with none (a n + b) / (c n + d). */
typedef struct {
    /* One for each channel, or one for all. */
    afe_rows fields;
    afe_rows entries;
    /* A step counts the numbers that it can take, from 0. */
    uint32_t last_step;
    int32_t lowest_number;
    int64_t a;
    int64_t b;
    int64_t c;
    int64_t d;
} afe_term;

/* A sum or a product of terms. A search tries each step of the coarse ones, which come first, and
 * bisects the other. */
typedef struct {
    afe_rows terms;
    afe_index coarse_terms;
    uint8_t channels;
    bool is_product;
    /* Whether the first term chooses the law of the last. Those laws follow the terms. */
    bool is_switched;
    int32_t lowest;
    int32_t highest;
} afe_quantity;

#endif
