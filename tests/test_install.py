"""The installed tools and library, away from the checkout."""
import json
import os
import re
import subprocess

import pytest

from harness import BUILD, QUERIES, ROOT, SANITISED, numbers

pytestmark = pytest.mark.skipif(SANITISED, reason="a sanitised build is not installed")


def shell(command, **options):
    result = subprocess.run(command, shell=True, text=True, capture_output=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module", params=["install", "deb"])
def prefix(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    make = f"SSPN_NO_INSTALL=1 make -C {ROOT} BUILD={os.path.relpath(BUILD, ROOT)}"
    if request.param == "install":
        shell(f"{make} install DESTDIR={root} PREFIX=/opt/sspn")
        return root, root / "opt" / "sspn"
    shell(f"{make} deb && dpkg-deb --extract {BUILD}/sspn_*.deb {root}")
    depends = shell(f"dpkg-deb --field {BUILD}/sspn_*.deb Depends")
    assert all(library in depends
               for library in ("libfftw3", "libcsv", "libjansson", "libpg-query", "libopenblas", "libpq"))
    assert (root / "usr/lib/postgresql/15/lib/sspn.so").exists()
    return root, root / "usr"


def readme_block(language, containing):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    return next(block for block in blocks if containing in block)


def test_the_readme_takes_csv_files_to_a_report(prefix, shop, tmp_path):
    (tmp_path / "csv").symlink_to(shop.csv)
    (tmp_path / "queries.sql").write_text(";\n".join(QUERIES))
    shell("set -e\n" + readme_block("sh", "sspn-ingest"), cwd=tmp_path, env={"PATH": str(prefix[1] / "bin")})
    assert json.loads((tmp_path / "report" / "report.json").read_text())["runs"][0]["q_error"]["max"] < 1.05
    assert len(list((prefix[1] / "share/man/man1").iterdir())) == len(list((prefix[1] / "bin").iterdir()))


@pytest.mark.parametrize("static", [False, True])
def test_the_readme_example(prefix, shop, tmp_path, static):
    libraries = next(prefix[1].rglob("libsspn.a")).parent
    environment = os.environ | {
        "PKG_CONFIG_PATH": str(libraries / "pkgconfig"), "PKG_CONFIG_SYSROOT_DIR": str(prefix[0]),
        "LD_LIBRARY_PATH": "" if static else str(libraries)}
    (tmp_path / "example.c").write_text(readme_block("c", "sspn_model_load"))
    flags = shell(f"pkg-config --cflags --libs {'--static' * static} sspn", env=environment).strip()
    if static:
        flags = flags.replace("-lsspn", "-l:libsspn.a")
    shell(f"cc -std=c11 -Wall -Wextra -Werror example.c {flags}", cwd=tmp_path)
    output = subprocess.run(["./a.out", shop.model, QUERIES[2]], cwd=tmp_path, env=environment, text=True,
                            capture_output=True)
    assert output.stdout.split()[0] == f"{numbers('--model', shop.model, '--sql', QUERIES[2])[0]:.0f}"


def test_only_the_interface_is_exported(prefix):
    libraries = next(prefix[1].rglob("libsspn.a")).parent
    declared = set(re.findall(r"SSPN_API[^(;]*\b(sspn_\w+)\(", (prefix[1] / "include" / "sspn.h").read_text()))
    for listing in (shell(f"nm -D --defined-only {libraries}/libsspn.so"),
                    shell(f"nm -g --defined-only {libraries}/libsspn.a")):
        assert set(re.findall(r"^[0-9a-f]+ \w (\S+)$", listing, re.MULTILINE)) == declared
