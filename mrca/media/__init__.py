"""From a file's bytes to its members and their text, for decks and printouts alike.

Start with `containers.members`, which returns each `member.Member` of a file. `encodings` decodes plain text.
For anything else, `expansion` recognises the form and calls its reader: `archives`, `card_images`, or `tapes`
for a tape image's blocks, which `volumes` groups into files and `blocking` or `cdc` cuts into records.
"""
