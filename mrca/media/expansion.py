"""Recognise a file's form by its content, and expand it into members."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError
from mrca.media import archives, blocking, card_images, tapes, volumes
from mrca.media.blocking import RecordFormat, deblocked
from mrca.media.compression import Budget, BudgetError, compression_of, decompressed
from mrca.media.encodings import foreign_form, has_byte_order_mark
from mrca.media.member import Member, MemberNames, RecordFault, as_new_form, joined, unread_member


class Expansion:
    def __init__(self, budget: Budget, record_length: int | None) -> None:
        self.budget, self.record_length = budget, record_length

    def leaves(self, outer: Member, depth: int) -> list[Member]:
        """Return the members within `outer`, however deep, that are no containers themselves."""
        if outer.lines is not None or outer.refusal or foreign_form(outer.data):
            return [outer]
        if depth > limits.CONTAINER_NESTING:
            raise self.budget.exceeded(f"containers nest deeper than the limit of {limits.CONTAINER_NESTING}")
        try:
            if method := compression_of(outer.data):
                return self.decompressed(outer, method, depth)
            inside = self.inside(outer)
            if inside is None:
                return [outer]
            names, found = MemberNames(), []
            for inner in inside:
                self.budget.spend_members(1)
                is_alone = not inner.name and (inner.lines is not None or bool(inner.refusal))
                inner = replace(
                    inner,
                    name=joined(outer.name, "" if is_alone else names.new(inner.name)),
                    form=", ".join(filter(None, [outer.form, inner.form])),
                    faults=outer.faults + inner.faults,
                    file=outer.file,
                    second_choice=outer.second_choice or inner.second_choice,
                    new_form=outer.new_form or inner.new_form,
                )
                found += self.leaves(inner, depth + 1)
        except BudgetError:
            raise
        except DeckError as error:
            return [replace(outer, refusal=error.diagnostic.message)]
        return found or [replace(outer, refusal="this archive or tape holds no files", refused_for="form")]

    def decompressed(self, outer: Member, method: str, depth: int) -> list[Member]:
        data, whole = decompressed(outer.data, method, self.budget, outer.place)
        form = ", ".join(filter(None, [outer.form, method]))
        found = self.leaves(replace(outer, data=data, form=form), depth + 1)
        if not whole:
            last, message = found[-1], f"the {method} file is cut short"
            if last.name == outer.name:  # a plain file, so nothing shows how much of it is sound
                found[-1] = replace(last, refusal=message)
            else:
                found[-1] = replace(last, faults=(*last.faults, RecordFault(message)))
        return found

    def tape(self, blocks: Iterable[tapes.TapeBlock], form: str) -> Iterable[Member]:
        return volumes.tape_files(blocks, form, self.record_length, self.budget)

    def transfer(self, blocks: Iterable[tapes.TapeBlock], kind: str) -> list[Member]:
        return [deblocked(list(islice(blocks, limits.LINES + 1)), RecordFormat(kind), None, self.budget)]

    def inside(self, outer: Member) -> Iterable[Member] | None:
        """Return a container's members, or else None. Forms with a signature or checksum are tried first."""
        data, budget = outer.data, self.budget
        if archives.is_zip(data):
            zipped = archives.zip_members(data, budget, outer.place)
            return as_new_form(zipped) if archives.has_split_marker(data) else zipped
        if tapes.is_simh(data):
            return self.tape(tapes.simh_blocks(data), "SIMH")
        if tapes.is_aws(data):
            return self.tape(tapes.aws_blocks(data, budget), "AWS or HET")
        if archives.is_tar(data):
            return archives.tar_members(data, budget, outer.place)
        return None if has_byte_order_mark(data) else self.inside_by_look(data)

    def inside_by_look(self, data: bytes) -> Iterable[Member] | None:
        if volumes.has_labels(data):
            return self.tape(volumes.labelled_blocks(data), "labelled")
        if tapes.is_p7b(data):
            files = self.tape(tapes.p7b_blocks(data), "P7B")
            return as_new_form(files) if tapes.lacks_parity(data) else files
        if blocking.is_variable_file(data):
            return self.transfer(blocking.variable_blocks(data), "V")
        if tapes.is_start_of_simh(data):
            return self.tape(tapes.simh_blocks(data), "SIMH")
        if tapes.is_tpc(data):
            return [
                unread_member("", "", "this is a TPC tape image, which is not read; convert it to SIMH's")
            ]
        if card_images.is_column_binary(data):
            return [card_images.column_binary_file(data)]
        if blocking.is_prefixed_file(data):
            return as_new_form(self.transfer(blocking.prefixed_blocks(data), "U"))
        if turned := tapes.from_big_endian(data):
            return as_new_form(self.tape(tapes.simh_blocks(turned), "big-endian SIMH"))
        return None
