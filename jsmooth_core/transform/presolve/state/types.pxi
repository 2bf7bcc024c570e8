# The program while it is being reduced. Rows and columns keep their original numbers throughout.

cdef enum:
    ROW = 0
    COLUMN = 1
    NONE = -1

# The costs and the compressed columns of a program.
cdef struct Columns:
    int count
    const double* cost
    const int* start
    const int* row
    const double* value

# The original numbers of the rows, or the columns, that are left.
cdef struct Kept:
    int count
    int* numbers

# A nonzero, linked into its row and its column. The arrays are indexed by ROW or COLUMN.
cdef struct Entry:
    double value
    int index[2]
    int next[2]
    int previous[2]

# A row or a column.
cdef struct Line:
    Tracked bound[2]  # indexed by LOWER or UPPER
    double weight  # the scale factor that would equilibrate it; pivots are compared in these units
    int first
    int length
    int changes  # since the last visit
    char removed
    char protected  # its numbers may change later; see protection.pxi
    char curved  # a column with entries in Q, so its cost is not all that its slope is
    char queued
    char hashed  # its fingerprint is up to date
    char tightened  # a column whose rows have yet to hear of its new bounds
    char promising  # a column that may have become implied free

# The range of a row's activity over the bounds of its columns.
cdef struct Activity:
    Tracked finite_part[2]
    int infinite_terms[2]
    int changes  # to the row, since this was measured
    int next_slack_sweep  # the first sweep in which the row may take in another slack

cdef struct Fingerprint:
    uint64_t hash  # the same for all multiples of the line
    double leading  # the entry with the lowest index
    int earlier  # the line that went into the same bucket before this one

cdef struct Queue:
    int* indices
    int head
    int length

# A Farkas vector (over rows) or a ray (over columns) with at most two nonzeros.
cdef struct Proof:
    bint found
    int axis
    int index[2]
    double value[2]

# A point on its way through the steps, in the original numbering.
cdef struct PrimalDual:
    double* x
    double* y
    Tracked* z  # reduced costs, on the way back only
    bint homogeneous  # a ray or a Farkas vector
    # For a vertex on the way back, else NULL: which lines are basic, by axis.
    unsigned char* basic[2]
    int last_exchange[2]  # the row and the column that last changed places

cdef struct Term:
    int index
    double value

# The entries of a row or column, as they were when a step was taken.
cdef struct Terms:
    const Term* at
    int count

# `saved` is the rule's own record, a struct that is declared beside the rule.
ctypedef void (*Replay)(const void* saved, Terms terms, PrimalDual* point) noexcept nogil

# One reduction.
cdef struct Step:
    Replay undo  # from the smaller program to the larger; may be NULL
    Replay redo  # the other way, for warm starts; may be NULL
    size_t record_start  # in Tape.records
    int term_count

cdef struct Tape:
    Step* steps
    double* records  # of any size; counted in doubles, which keeps each one aligned
    Term* terms
    size_t step_count, step_capacity, records_used, records_capacity, term_count, term_capacity

cdef struct State:
    Line* rows
    Line* columns
    Line* lines[2]  # the same two arrays, by axis
    int count[2]
    int64_t lines_left
    Tracked* cost
    double offset
    Activity* activity
    Entry* entries  # never moves, so pointers into it stay valid
    int entry_count, entry_capacity, entries_used, first_spare
    Fingerprint* prints[2]
    Queue queues[2]
    bint rows_combined  # entries have changed, even if no line went
    int sweep
    int64_t elimination_budget
    int64_t credit  # of the search that is running; see credit.pxi
    int64_t work_since_checkpoint
    void* checkpoint
    Tape* tape
    Proof proof
