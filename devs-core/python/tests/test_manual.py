"""The manual's page, the example's script, and the stubs."""

import re
import runpy
from pathlib import Path

import probe
import shop

EXAMPLE = Path(__file__).resolve().parents[1] / "example"


def blocks(language):
    page = (EXAMPLE.parents[2] / "docs/python.md").read_text()
    return re.findall(f"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_page_shows_the_files_that_are_built():
    shown = [text.replace("../devs/devs-core/python", "..") for text in blocks("toml") + blocks("rust")]
    files = [EXAMPLE / name for name in ("Cargo.toml", "pyproject.toml", "src/model.rs", "src/lib.rs")]
    assert [text.replace("../devs/devs-core", "../..") for text in shown] == [file.read_text() for file in files]


def test_the_pages_code_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("page.py").write_text("\n".join(blocks("python")))
    runpy.run_path("page.py")
    assert {file.name for file in tmp_path.iterdir()} == {"page.py", "run.csv", "run.html", "sweep.html"}


def test_the_study_finds_a_policy_that_beats_any_fixed_number(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    study = runpy.run_path(EXAMPLE / "study.py")
    assert study["tuned"].min() < study["costs"]["low"].min()
    assert (tmp_path / "study.png").exists()


def test_the_wheel_has_current_stubs_and_docstrings():
    current = runpy.run_path(EXAMPLE.parent / "stubs/write.py")["stubs"]()
    assert Path(shop.__file__).with_name("__init__.pyi").read_text() == current, "run stubs/write.py"
    assert Path(shop.__file__).with_name("py.typed").exists()
    assert sorted(re.findall(r"^(?:class|def) (\w+)", current, re.MULTILINE)) == sorted(shop.__all__)
    assert "lambda_: " in probe.__doc__
    assert "arrival_rate: Customers a minute, on average (default 0.5)" in shop.__doc__
    assert all(getattr(shop, name).__doc__ for name in shop.__all__)
