import pytest

from tests.harness import command


@pytest.fixture
def recover(tmp_path):
    def mend(deck, printout, *flags):
        (tmp_path / "printout.txt").write_text(printout)
        return command("recover", tmp_path / "printout.txt", "--deck", "-", *flags, stdin=deck)

    return mend
