"""Install as users do, outside the checkout, and run every command of the README and the docs."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.harness import EXAMPLES, ROOT
from tests.manual import PAGES, README, blocks, files, missing_output

pytestmark = pytest.mark.xdist_group("installation")


def shell(script, folder, environment=None, check=True):
    """No mrca is on the PATH, unless the environment has one or the script puts one there."""
    others = [place for place in os.get_exec_path() if not shutil.which("mrca", path=place)]
    path = os.pathsep.join([f"{environment}/bin", *others] if environment else others)
    ran = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert not (check and ran.returncode), f"{script}\n{ran.stderr}"
    return ran


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "mrca"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    shell(
        "git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm all",
        folder,
    )
    return folder


def installed(folder, *requirements):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    subprocess.run(
        [sys.executable, "-m", "pip", "--python", folder, "install", "-q", *requirements], check=True
    )
    return folder


@pytest.fixture(scope="module")
def readme(clone, tmp_path_factory):
    """What a reader sees who types the README's commands into one terminal, starting with Python alone.

    The block marked `bash` is left out, since it runs these tests.
    """
    home = tmp_path_factory.mktemp("reader")
    (home / "bin").mkdir()
    (home / "bin" / "python3").symlink_to(os.path.realpath(sys.executable))
    assert shell("command -v mrca", clone, home, check=False).returncode
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MRCA_CACHE_DIR", str(clone / ".venv" / "cache"))
        return shell("exec 2>&1\n" + "".join(blocks(README, "sh")), clone, home, check=False)


@pytest.fixture(scope="module")
def with_extras(clone, readme):
    """The README's environment, with mrca itself installed again in the README's other way."""
    environment = clone / ".venv"
    requirement = f"mrca[ocr,pdf,plot] @ git+file://localhost{clone}"
    shell(f"pip install -q --force-reinstall --no-deps '{requirement}'", clone, environment)
    return environment


def test_the_readme_followed_literally(readme):
    assert readme.returncode == 0, readme.stdout
    assert missing_output(README, readme.stdout) == []
    assert blocks(README, "bash") == ["./run-tests\n"]


def test_a_wheel_with_the_oldest_dependencies_and_no_extras(clone, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, clone], check=True
    )
    oldest = ["click==8.1.0", *["numpy==1.26.0"] * (sys.version_info < (3, 13))]
    environment = installed(tmp_path / "bare", next(tmp_path.glob("*.whl")), *oldest)
    for name in EXAMPLES:
        listing = shell(f"mrca example {name} | python -m mrca run -", tmp_path, environment).stdout
        assert listing == (ROOT / "golden" / "listings" / f"{name}.lst").read_text()
    shell(
        "mrca example da-mrca-anova > a.deck; mrca audit a.deck; mrca subsets --punch a.deck",
        tmp_path,
        environment,
    )
    for flags, package in (("--plot plots", "matplotlib"), ("--format pdf -o a.pdf", "pydyf")):
        ran = shell(f"mrca run a.deck {flags}", tmp_path, environment, check=False)
        assert (ran.returncode, ran.stderr.count("\n"), f"pip install {package}" in ran.stderr) == (
            2,
            1,
            True,
        )
    assert not (tmp_path / "a.pdf").exists()


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_the_documented_commands(page, with_extras, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "samples", tmp_path / "docs" / "samples")
    monkeypatch.setenv("MRCA_CACHE_DIR", str(with_extras / "cache"))
    for name, text in files(page).items():
        (tmp_path / name).write_text(text)
    printed = "".join(shell(script, tmp_path, with_extras).stdout for script in blocks(page, "sh"))
    for program in blocks(page, "python"):
        (tmp_path / "example.py").write_text(program)
        printed += shell("python example.py", tmp_path, with_extras).stdout
    assert missing_output(page, printed) == []
