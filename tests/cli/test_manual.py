"""Every example of the manual, page by page, in an empty folder.

A block whose first line is a comment with a file's name is added to that file. `sh` blocks and the other Python blocks
are run, and a comment after `print(...)` is its output. A `text` block that follows a command is part of its output.
`bash` blocks need a cluster or call make, so only their syntax is checked. A `console` block shows an
excerpt with times in it, so only its command's name and flags are checked.
"""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from command import ROOT, finish

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S)


def shell(sbbp, text):
    if text.startswith("sbbp "):
        return sbbp(*shlex.split(text, comments=True)[1:])
    env = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return finish(sbbp.spawn(["bash", "-ec", text], env=env))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(sbbp, page):
    (sbbp.folder / "configs").symlink_to(ROOT / "configs")
    files, script, commands, output = {}, "", "", None
    for language, text in blocks(page):
        if named := re.match(r"# (\w+\.(?:py|yaml))\n", text):
            files[named[1]] = files.get(named[1], "") + text
            sbbp.write(named[1], files[named[1]])
        elif language == "python":
            script += text
        elif language == "bash":
            commands += text
            finish(sbbp.spawn(["bash", "-nc", text]))
        elif language == "console":
            _, _, command, *words = text.splitlines()[0].split()
            usage = sbbp(command, "--help").stdout
            assert all(word in usage for word in words if word.startswith("--"))
        elif language == "sh":
            commands += text
            steps = [shell(sbbp, piece) for piece in re.split(r"^(sbbp .*)\n", text, flags=re.M) if piece]
            assert not any("warning" in step.stderr for step in steps)
        else:
            assert language == "text" and (output is None or text in output)
        output = "".join(step.stdout for step in steps) if language == "sh" else None
    for config in (name for name in files if name.endswith(".yaml") and name not in commands):
        sbbp("run", config)
    shown = sbbp(sbbp.write("examples.py", script)).stdout.splitlines()
    promised = re.findall(r"^print\(.*?(?:  # (.*))?$", script, re.M)
    assert len(shown) == len(promised) and all(line == text for line, text in zip(shown, promised, strict=True) if text)
    if page.name == "tutorial.md":
        assert r"\label{tab:idea}" in (sbbp.folder / "costs.tex").read_text()


def test_the_gallery_shows_every_bundled_study():
    shown = re.findall(r"^sbbp run (\w+)$", (ROOT / "docs/gallery.md").read_text(), re.M)
    assert sorted(shown) == sorted(path.stem for path in ROOT.glob("configs/*.yaml"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], (
                path,
                anchor,
            )
