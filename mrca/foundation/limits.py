"""Bounds that protect the user's computer. Unlike the originals' array bounds, they cannot be removed."""

FILE_BYTES = 128 * 2**20  # of a file, and of all that it expands to
MEMBERS = 10_000  # of a container, with those of the containers inside it
CONTAINER_NESTING = 8
LINES = 4_000_000
LINE_LENGTH = 100_000
REPEAT_COUNT = 10_000  # also any width or tab position in a FORMAT
FORMAT_STEPS = 100_000
NAMELIST_VALUES = 1_000_000
NESTING = 50
EXPRESSION_LENGTH = 1000
DIGITS = 200
DECIMAL_EXPONENT = 9999
TERMS = 200

# An audit's level of significance: the default, and the least that may be asked for
USUAL_ALPHA, SMALLEST_ALPHA = 0.05, 1e-100

# Of a FORTRAN program
STATEMENT_DEPTH = 200  # parentheses within parentheses, or operators in one chain
CONTINUATION_CARDS = 99
STORAGE_WORDS = 4_000_000
OPERATIONS = 3_000_000_000
BRIEF_OPERATIONS = 100_000_000  # of each deck of a batch, and of a REGRES driver or NWC's FUNCT
LIFT = 50  # --no-limits multiplies those two by this, and raises no other bound
# When `diff` runs a program again with a change, it allows a multiple of the first run's work.
RERUN_MULTIPLE, LEAST_RERUN_OPERATIONS = 10, 5_000_000
PRINTED_LINES = 100_000
WRITTEN_CHARACTERS = 20_000_000  # on all units together; an unformatted value counts as 8
