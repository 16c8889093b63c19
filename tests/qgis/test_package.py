"""What users install: the ZIP in a clean QGIS profile, and the checkout through pip."""

import configparser
import json
import shutil
import subprocess
import sys
import zipfile

import package
import pytest
from layer_support import records
from qgis_support import ROOT, clean_environment


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("zip") / "netadjust.zip"
    package.write(path)
    with zipfile.ZipFile(path) as opened:
        yield opened


def test_the_zip_meets_the_rules_of_the_plugin_repository(archive):
    names = archive.namelist()
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("netadjust/metadata.txt").decode())
    general = metadata["general"]
    assert {name.split("/")[0] for name in names} == {"netadjust"}
    assert {f"netadjust/{name}" for name in ("LICENSE", general["icon"], "i18n/netadjust_ko.qm")} <= set(names)
    assert not [name for name in names if name.split("/")[1] in ("tests", "scripts") or name.endswith((".pyc", ".sh"))]
    assert sum(entry.file_size for entry in archive.infolist()) < 25e6
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert f'version = "{general["version"]}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")


def test_the_example_runs_from_the_zip_through_qgis_process(archive, tmp_path):
    environment = {**clean_environment(tmp_path / "home"), "QT_QPA_PLATFORM": "offscreen"}
    plugins = tmp_path / "home" / "profiles" / "default" / "python" / "plugins"
    archive.extractall(plugins)
    # Debian 12's wrapper passes a flag that the program does not know.
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")

    def process(*arguments):
        return subprocess.run(
            [program, *arguments], env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=120
        )

    assert process("plugins", "enable", "netadjust").returncode == 0
    tables = [f"{name.upper()}={plugins}/netadjust/examples/bridge/{name}.csv" for name in ("stations", "observations")]
    outputs = [
        f"OUTPUT_ELLIPSES={tmp_path}/e.gpkg",
        f"OUTPUT_JSON={tmp_path}/r.json",
        f"OUTPUT_REPORT={tmp_path}/r.html",
    ]
    done = process("run", "netadjust:adjust", "--", *tables, "CRS=EPSG:5186", "SNOOP=true", "ANGLE_UNIT=deg", *outputs)
    assert done.returncode == 0, done.stderr
    assert "passes the global test" in done.stdout
    assert json.loads((tmp_path / "r.json").read_text(encoding="utf-8"))["summary"]["global_test"] == "pass"
    assert len(records(str(tmp_path / "e.gpkg"))) == 9

    failed = process("run", "netadjust:adjust", "--", *tables, "ALPHA=7")
    assert failed.returncode != 0
    assert "give a probability" in failed.stderr
    assert "Traceback" not in failed.stdout + failed.stderr


def test_pip_installs_a_working_command(tmp_path):
    source, target = tmp_path / "any name", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__"))
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, "--target", target, source], check=True)
    tables = [source / "examples" / "bridge" / name for name in ("stations.csv", "observations.csv")]
    done = subprocess.run(
        [target / "bin" / "netadjust", "adjust", *tables, "--crs", "EPSG:5186", "--snoop", "--report", "r.html"],
        env={**clean_environment(tmp_path / "home"), "PYTHONPATH": str(target)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "passes the global test" in done.stdout
    engine = {path.relative_to(source) for path in (source / "adjust").rglob("*.*")}
    assert not [path for path in engine if not (target / "netadjust" / path).exists()]
