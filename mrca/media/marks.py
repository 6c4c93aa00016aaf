"""The lines that stand for a job's separators and binary cards, spelled as emulators spell them."""

import re

from mrca.foundation.patterns import pattern

END_OF_RECORD, END_OF_FILE, END_OF_INFORMATION = "~eor", "~eof", "~eoi"
OBJECT_CARD = "~bin"
IBM_OBJECT_CARD = pattern(r"^\x02(?:ESD|TXT|RLD|SYM|END).*", re.MULTILINE)
CDC_JOB_CARD = pattern(r"/JOB\Z|[A-Z][A-Z0-9]{0,6}(?:[,(]\S*)?[.)](?: |\Z)", re.IGNORECASE)
